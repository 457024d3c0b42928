import { Cursor, stepFrom } from "../packed/bytes";

// 0 ends a whole stack.
const [END_OF_DEEPER_STACK, OUTSIDE, FIRST_STEP] = [1, 2, 3];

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
  /** 1 if its second offset is from the link register; 2 if its third is what that had called. */
  readonly links: readonly number[];
  /** Whether its stack went on beyond the frames that it has. */
  readonly isCut: readonly boolean[];
}

/** Reads a block's payload, unless it is not well formed. */
export function readSampleBlock(payload: Uint8Array): SampleBlock | undefined {
  const cursor = new Cursor(payload);
  const periodUs = cursor.number();
  const mark = cursor.number();
  const offsets: number[] = [];
  const [ends, periods, links]: [number[], number[], number[]] = [[], [], []];
  const isCut: boolean[] = [];
  let last = 0;
  while (cursor.hasMore()) {
    const first = cursor.number();
    let code = cursor.number();
    for (; code > END_OF_DEEPER_STACK; code = cursor.number()) {
      if (code !== OUTSIDE) last = stepFrom(last, code - FIRST_STEP);
      if (last < 0) return undefined;
      offsets.push(code === OUTSIDE ? OUTSIDE_TEXT : last);
    }
    const link = first & 3;
    if (first < 4 || link > 2 || offsets.length - (ends.at(-1) ?? 0) <= link) return undefined;
    ends.push(offsets.length);
    periods.push(first >>> 2);
    links.push(link);
    isCut.push(code === END_OF_DEEPER_STACK);
  }
  if (!cursor.isSound() || periodUs === 0) return undefined;
  const landmark = mark === 0 ? undefined : mark - 1;
  return { periodUs, landmark, offsets, ends, periods, links, isCut };
}
