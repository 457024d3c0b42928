import { type EventBatch, EventKind, EventOrigin } from "@ub/trace-format";
import { MAX_SHORT_GAP_US, PAGE_HEADER_WORDS, PAGE_WORDS, TIME_EXTEND_WORDS } from "./page";
import type { RecordSizes } from "./records";

/** Finds what must be known before the first record is written. It fills pages as `Pages` does. */
export class Survey {
  pageCount = 0;
  /** How many calls were open when the trace began, which is the depth that it starts at. */
  startDepth = 0;
  maxDepth = 0;
  private usedWords = PAGE_WORDS;
  private lastUs = Number.NEGATIVE_INFINITY;
  private depth = 0;

  constructor(private readonly sizes: RecordSizes) {}

  add({ length, kinds, origins, timesUs }: EventBatch): void {
    const { sizes } = this;
    let { pageCount, startDepth, maxDepth, usedWords, lastUs, depth } = this;
    for (let i = 0; i < length; i++) {
      const kind = kinds[i]!;
      const origin = origins[i]!;
      if (origin !== EventOrigin.stray) depth += kind === EventKind.entry ? 1 : -1;
      else if (depth === 0) startDepth++;
      if (depth > maxDepth) maxDepth = depth;

      const words = sizes[2 * origin + kind]!;
      if (words === 0) continue;
      usedWords += timesUs[i]! - lastUs > MAX_SHORT_GAP_US ? words + TIME_EXTEND_WORDS : words;
      lastUs = timesUs[i]!;
      if (usedWords > PAGE_WORDS) {
        pageCount++;
        usedWords = PAGE_HEADER_WORDS + words;
      }
    }
    this.pageCount = pageCount;
    this.startDepth = startDepth;
    this.maxDepth = maxDepth;
    this.usedWords = usedWords;
    this.lastUs = lastUs;
    this.depth = depth;
  }
}
