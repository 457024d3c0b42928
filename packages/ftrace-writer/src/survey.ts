import { type EventBatch, EventOrigin } from "@ub/trace-format";
import { MAX_SHORT_GAP_US, PAGE_HEADER_WORDS, TIME_EXTEND_WORDS } from "./page";
import type { RecordSizes } from "./records";

/** What must be known before the first record is written. */
export interface Survey {
  readonly pageBytes: number;
  readonly pageCount: number;
  /** How many calls were open when the trace began, which is the depth that it starts at. */
  readonly startDepth: number;
  /** The most calls that are open at once, without those. */
  readonly maxDepth: number;
}

/** Goes through the events without writing them, and fills pages as `Pages` will. */
export function surveyEvents(
  batches: Iterable<EventBatch>,
  sizes: RecordSizes,
  pageBytes: number,
): Survey {
  const pageWords = pageBytes >> 2;
  const found = { pageBytes, pageCount: 0, startDepth: 0, maxDepth: 0 };
  const position = { usedWords: pageWords, depth: 0, lastUs: Number.NEGATIVE_INFINITY };
  // As constants of a closure, these cost V8 no loads in the loop.
  const { stray } = EventOrigin;
  const maxGapUs = MAX_SHORT_GAP_US;

  /** Takes events from `start` on, up to one that opens a page. Returns the index after the last. */
  function fillPage({ length, kinds, origins, timesUs }: EventBatch, start: number): number {
    // Each `| 0` and `+` lets V8 keep a plain number in a register.
    let usedWords = position.usedWords | 0;
    let depth = position.depth | 0;
    let lastUs = +position.lastUs;
    let size = 0;
    let i = start | 0;
    for (; i < length && usedWords <= pageWords; i++) {
      const kind = kinds[i]!;
      const origin = origins[i]!;
      if (depth === 0) found.startDepth += origin === stray ? 1 : 0;
      // An entry is 1 and an exit is 0.
      if (origin !== stray) depth += 2 * kind - 1;
      if (depth > found.maxDepth) found.maxDepth = depth;

      size = sizes[2 * origin + kind]!;
      if (size === 0) continue;
      const timeUs = timesUs[i]!;
      usedWords += timeUs - lastUs > maxGapUs ? size + TIME_EXTEND_WORDS : size;
      lastUs = timeUs;
    }
    if (usedWords > pageWords) {
      found.pageCount++;
      usedWords = PAGE_HEADER_WORDS + size;
    }
    position.usedWords = usedWords;
    position.depth = depth;
    position.lastUs = lastUs;
    return i;
  }

  for (const batch of batches) {
    for (let i = 0; i < batch.length; ) i = fillPage(batch, i);
  }
  return found;
}
