import { CLOCK_MASK, KIND_SHIFT, TEXT_BASE_RECORD } from "./format";
import { isAligned, isNear } from "./likeness";
import { type DumpList, type FormattedSource, readWords } from "./words";

/** So many records in a row are not all filler, or all sound, by chance. */
const RUN = 4;
const BLOCK_RECORDS = 4096;
const SOON_US = 1 << 20;

/**
 * Shortens a call list that was cut and then padded, as by a transfer that broke off into a file
 * of fixed size. Zeros, erased flash and stale memory would otherwise be read as records.
 */
export function withoutFiller(dump: FormattedSource, list: DumpList): DumpList {
  if (list.type !== "calls" || list.count === 0) return list;
  const sound = countSound(dump, list);
  const knownToBeCut = list.count < list.claimedCount;
  if (list.count - sound < (knownToBeCut ? 1 : RUN)) return list;
  // The cut may fall inside a record, whose flags then hold some filler and so a wild time.
  const count = sound > 1 && !keepsTime(dump, list, sound - 1) ? sound - 1 : sound;
  // Records that only look odd, such as calls outside the text, carry the clock on.
  return count > 0 && keepsTime(dump, list, count) ? list : { ...list, count };
}

/** Searches back from the end for the last run of sound records. */
function countSound(dump: FormattedSource, list: DumpList): number {
  const isFiller = fillerTest(dump, list);
  let run = 0;
  for (let end = list.count; end > 0; end -= BLOCK_RECORDS) {
    const first = Math.max(0, end - BLOCK_RECORDS);
    const words = readWords(dump, list, first, end - first);
    for (let i = end - first - 1; i >= 0; i--) {
      run = isFiller(words[3 * i]!, words[3 * i + 1]!, words[3 * i + 2]!) ? 0 : run + 1;
      // One plain record at the very end is enough, and is all that a whole dump costs here.
      const endsWell = first + i === list.count - 1 && run > 0 && isNear(words[3 * i]!);
      if (run === RUN || endsWell) return first + i + run;
    }
  }
  return run;
}

function fillerTest(dump: FormattedSource, list: DumpList) {
  // U-Boot rounds every offset to its site, but another recorder need not.
  const head = readWords(dump, list, 0, 4 * RUN);
  const rounds = list.count > 8 * RUN && head.every((w, at) => at % 3 === 2 || isAligned(dump, w));
  return (func: number, caller: number, flags: number) =>
    (func | caller | flags) === 0 ||
    flags >>> KIND_SHIFT > TEXT_BASE_RECORD ||
    (!isNear(func) && !isNear(caller)) ||
    (rounds && !isAligned(dump, func | caller));
}

/** Whether a record comes soon after the one before it. */
function keepsTime(dump: FormattedSource, list: DumpList, record: number): boolean {
  const words = readWords(dump, list, record - 1, 2);
  return ((words[5]! - words[2]!) & CLOCK_MASK) < SOON_US;
}
