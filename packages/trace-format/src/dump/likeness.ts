import { EventKind } from "../events/batch";
import { CLOCK_MASK, KIND_SHIFT, LAYOUTS, TEXT_BASE_RECORD } from "./format";
import { type DumpList, type FormattedSource, readWords } from "./words";

// A dump has no magic number, so records are told from other bytes by what is usual in them.
// No sign is required of every record: a caller may lie outside the text, and a clock may jump.
const SAMPLE_RECORDS = 64;
const USUAL_OFFSET_BITS = 28;
const USUAL_STEP_US = 1 << 26;

/** Rates some records of a list, each from 0 (nothing like a record) to 1. */
export function rateRecords(dump: FormattedSource, list: DumpList): number[] {
  return list.type === "calls" ? rateCalls(dump, list) : rateFunctions(dump, list);
}

function rateCalls(dump: FormattedSource, list: DumpList): number[] {
  const words = readWords(dump, list, 0, SAMPLE_RECORDS);
  const ratings: number[] = [];
  let before: number | undefined;
  for (let at = 0; at < words.length; at += 3) {
    const offsets = words[at]! | words[at + 1]!;
    const flags = words[at + 2]!;
    const kind = flags >>> KIND_SHIFT;
    if (offsets === 0 && flags === 0) continue;
    if (kind > EventKind.entry) {
      ratings.push(Number(kind === TEXT_BASE_RECORD && dump.format.layout !== "v1"));
      continue;
    }
    const inOrder = ((flags - (before ?? flags)) & CLOCK_MASK) < USUAL_STEP_US;
    const signs = share(inOrder, isAligned(dump, offsets), isNear(words[at + 1]!));
    ratings.push(isNear(words[at]!) ? signs : 0);
    before = flags;
  }
  return ratings;
}

function rateFunctions(dump: FormattedSource, list: DumpList): number[] {
  const rate = (words: Int32Array) =>
    Array.from({ length: words.length / 2 }, (_, i) => {
      const offset = words[2 * i]!;
      const calls = words[2 * i + 1]!;
      if (calls === 0 || !isNear(offset)) return 0;
      const inOrder = i === 0 || offset > words[2 * i - 2]!;
      return share(inOrder, isAligned(dump, offset), isNear(calls));
    });
  // Read with too long a header, a function list looks right up to its last few records.
  const tail = list.count < list.claimedCount ? 0 : Math.min(4, list.count >> 1);
  return [
    ...rate(readWords(dump, list, 0, Math.min(SAMPLE_RECORDS, list.count - tail))),
    ...rate(readWords(dump, list, list.count - tail, tail)),
  ];
}

/** Whether a call list starts with exits alone, as one does that is read from the wrong word. */
export function startsWithExitsOnly(dump: FormattedSource, list: DumpList): boolean {
  const words = readWords(dump, list, 0, SAMPLE_RECORDS);
  return words.every((word, at) => at % 3 !== 2 || word >>> KIND_SHIFT === EventKind.exit);
}

export function isAligned({ format }: FormattedSource, offset: number): boolean {
  return (offset & ((1 << LAYOUTS[format.layout].siteShift) - 1)) === 0;
}

/** Whether an offset is within the size of any real program. Text and times rarely are. */
export function isNear(offset: number): boolean {
  return offset >>> USUAL_OFFSET_BITS === 0;
}

function share(...signs: boolean[]): number {
  return signs.filter(Boolean).length / signs.length;
}
