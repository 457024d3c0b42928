import { Cursor, stepFrom } from "../packed/bytes";

const [END_OF_STACK, END_OF_DEEPER_STACK, OUTSIDE, FIRST_STEP] = [0, 1, 2, 3];

/** In place of the offset of a program counter that was not in the text. */
export const OUTSIDE_TEXT = -1;

/** A block of samples, in parallel arrays. */
export interface SampleBlock {
  readonly periodUs: number;
  /** The offset of `ub_sample_start`, if that is in the text. */
  readonly landmark: number | undefined;
  /** The offsets of all the samples' frames, each sample's innermost first. */
  readonly offsets: readonly number[];
  /** Where each sample's offsets end. */
  readonly ends: readonly number[];
  /** How many periods each stands for. */
  readonly periods: readonly number[];
  /** Whether its second offset is from the link register, and so may be no caller. */
  readonly hasLink: readonly boolean[];
  /** Whether its stack went on beyond the frames that it has. */
  readonly isCut: readonly boolean[];
}

/** Reads a block's payload, unless it is not well formed. */
export function readSampleBlock(payload: Uint8Array): SampleBlock | undefined {
  const cursor = new Cursor(payload);
  const periodUs = cursor.number();
  const mark = cursor.number();
  const [offsets, ends, periods]: [number[], number[], number[]] = [[], [], []];
  const [hasLink, isCut]: [boolean[], boolean[]] = [[], []];
  let last = 0;
  while (cursor.hasMore()) {
    const first = cursor.number();
    let code = cursor.number();
    if (first < 2 || code === END_OF_STACK || code === END_OF_DEEPER_STACK) return undefined;
    for (; code > END_OF_DEEPER_STACK; code = cursor.number()) {
      if (code !== OUTSIDE) last = stepFrom(last, code - FIRST_STEP);
      if (last < 0) return undefined;
      offsets.push(code === OUTSIDE ? OUTSIDE_TEXT : last);
    }
    ends.push(offsets.length);
    periods.push(first >>> 1);
    hasLink.push((first & 1) === 1);
    isCut.push(code === END_OF_DEEPER_STACK);
  }
  if (!cursor.isSound() || periodUs === 0) return undefined;
  const landmark = mark === 0 ? undefined : mark - 1;
  return { periodUs, landmark, offsets, ends, periods, hasLink, isCut };
}
