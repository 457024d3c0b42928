import { CLOCK_MASK, type DumpFormat, KIND_SHIFT } from "./format";
import { writeHeader } from "./header";
import type { CallCounts, RecordBatch } from "./records";

/** One list for {@link writeDump}: a function list, or the batches of a call list. */
export type ListContent = CallCounts | readonly RecordBatch[];

/** Options of {@link writeDump}. */
export interface WriteDumpOptions {
  /** `v1` by default. */
  readonly layout?: DumpFormat["layout"] | undefined;
  /** `little` by default. */
  readonly byteOrder?: DumpFormat["byteOrder"] | undefined;
  /** The address that offsets count from, for a `v1` header. 0 by default. */
  readonly textBase?: bigint | undefined;
}

/** Writes lists one after the other, as U-Boot's `trace funclist` and `trace calls` do. */
export function* writeDump(
  lists: readonly ListContent[],
  options: WriteDumpOptions = {},
): Iterable<Uint8Array> {
  const { layout = "v1", byteOrder = "little", textBase } = options;
  const format = { layout, byteOrder };
  for (const list of lists) {
    if ("calls" in list) {
      yield writeHeader({ type: "functions", count: list.calls.length }, format);
      yield interleave([list.functionOffsets, list.calls], format);
      continue;
    }
    const count = list.reduce((total, { kinds }) => total + kinds.length, 0);
    yield writeHeader({ type: "calls", count, textBase }, format);
    for (const { kinds, functionOffsets, callerOffsets, timesUs } of list) {
      const flags = new Int32Array(Math.min(kinds.length, timesUs.length));
      for (let i = 0; i < flags.length; i++) {
        flags[i] = (kinds[i]! << KIND_SHIFT) | (timesUs[i]! & CLOCK_MASK);
      }
      yield interleave([functionOffsets, callerOffsets, flags], format);
    }
  }
}

function interleave(columns: readonly ArrayLike<number>[], { byteOrder }: DumpFormat): Uint8Array {
  const { length } = columns[0]!;
  if (columns.some((column) => column.length !== length)) {
    throw new RangeError("The arrays of a list or batch must have one length");
  }
  const view = new DataView(new ArrayBuffer(4 * columns.length * length));
  for (const [index, column] of columns.entries()) {
    for (let i = 0; i < length; i++) {
      view.setUint32(4 * (i * columns.length + index), column[i]!, byteOrder === "little");
    }
  }
  return new Uint8Array(view.buffer);
}
