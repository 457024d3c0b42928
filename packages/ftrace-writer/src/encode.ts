import { type EventBatch, EventKind, EventOrigin, type Trace } from "@ub/trace-format";
import { LENGTH_BITS, MAX_SHORT_GAP_US } from "./page";
import { highWord, type Pages } from "./pages";
import { FUNCTION, GRAPH_ENTRY, GRAPH_EXIT, PID, type RecordSizes } from "./records";
import type { Survey } from "./survey";

/**
 * Writes the records of a batch from event `start` on, and returns the first event for which the
 * pages must be prepared. It is a closure because V8 compiles captured arrays in as constants,
 * and each `| 0` and `+` in it lets V8 keep a plain number in a register.
 */
export type Encoder = (batch: EventBatch, start: number) => number;

export function functionEncoder(trace: Trace, pages: Pages, sizes: RecordSizes): Encoder {
  const { words } = pages;
  const addresses = splitAddresses(trace.addresses);
  const baseLow = Number(trace.textBase & 0xffffffffn);
  const baseHigh = Number(trace.textBase >> 32n);
  return ({ length, kinds, origins, functions, timesUs, callerOffsets }, start) => {
    const pageEnd = pages.pageEnd | 0;
    let next = pages.next | 0;
    let lastUs = +pages.lastUs;
    let i = start | 0;
    for (; i < length; i++) {
      const size = sizes[2 * origins[i]! + kinds[i]!]!;
      if (size === 0) continue;
      const timeUs = timesUs[i]!;
      if (timeUs - lastUs > MAX_SHORT_GAP_US || next + size > pageEnd) break;
      const callerLow = baseLow + callerOffsets[i]!;
      words[next] = firstWord(size, timeUs - lastUs);
      words[next + 1] = FUNCTION.id;
      words[next + 2] = PID;
      words[next + 3] = addresses[2 * functions[i]!]!;
      words[next + 4] = addresses[2 * functions[i]! + 1]!;
      words[next + 5] = callerLow;
      words[next + 6] = callerLow < 2 ** 32 ? baseHigh : baseHigh + 1;
      next += size;
      lastUs = timeUs;
    }
    pages.moveTo(next, lastUs);
    return i;
  };
}

export function graphEncoder(
  trace: Trace,
  pages: Pages,
  sizes: RecordSizes,
  survey: Survey,
): Encoder {
  const { words } = pages;
  const addresses = splitAddresses(trace.addresses);
  const entryTimesUs = new Float64Array(survey.maxDepth + 1);
  // The open calls whose entries are in the trace, and those from before it began.
  const open = { entered: 0, inherited: survey.startDepth };
  const { entry } = EventKind;
  const { stray: strayOrigin } = EventOrigin;
  const [entryId, exitId, pid] = [GRAPH_ENTRY.id, GRAPH_EXIT.id, PID];
  const maxGapUs = MAX_SHORT_GAP_US;
  return ({ length, kinds, origins, functions, timesUs }, start) => {
    const pageEnd = pages.pageEnd | 0;
    let next = pages.next | 0;
    let lastUs = +pages.lastUs;
    let entered = open.entered | 0;
    let inherited = open.inherited | 0;
    let i = start | 0;
    for (; i < length; i++) {
      const kind = kinds[i]!;
      const origin = origins[i]!;
      const size = sizes[2 * origin + kind]!;
      if (size === 0) continue;
      const timeUs = timesUs[i]!;
      if (timeUs - lastUs > maxGapUs || next + size > pageEnd) break;
      // A stray exit is written as that of a call entered just now, or before the trace if none is open.
      const stray = origin === strayOrigin ? 1 : 0;
      entryTimesUs[entered] = timeUs;
      inherited -= entered === 0 ? stray : 0;
      entered += stray;

      const func = functions[i]!;
      words[next] = firstWord(size, timeUs - lastUs);
      words[next + 1] = kind === entry ? entryId : exitId;
      words[next + 2] = pid;
      words[next + 3] = addresses[2 * func]!;
      words[next + 4] = addresses[2 * func + 1]!;
      // An exit carries the depth inside its call, which is one more than its entry has.
      words[next + 5] = inherited + entered;
      if (kind === entry) {
        entered++;
      } else {
        const entryUs = entryTimesUs[--entered]!;
        words[next + 6] = 0;
        words[next + 7] = entryUs * 1000;
        words[next + 8] = highWord(entryUs * 1000);
        words[next + 9] = timeUs * 1000;
        words[next + 10] = highWord(timeUs * 1000);
      }
      next += size;
      lastUs = timeUs;
    }
    pages.moveTo(next, lastUs);
    open.entered = entered;
    open.inherited = inherited;
    return i;
  };
}

function firstWord(size: number, gapUs: number): number {
  return ((gapUs * 1000) << LENGTH_BITS) | (size - 1);
}

/** The low and the high half of each address in turn: a bigint for each record would be slow. */
function splitAddresses(addresses: readonly bigint[]): Int32Array {
  return new Int32Array(addresses.flatMap((at) => [Number(at & 0xffffffffn), Number(at >> 32n)]));
}
