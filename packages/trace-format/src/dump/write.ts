import { checkShape, refuseArgument } from "@ub/text";
import { CLOCK_MASK, type DumpFormat, KIND_SHIFT } from "./format";
import { writeHeader } from "./header";
import { formatOptions } from "./options";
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
export function writeDump(
  lists: readonly ListContent[],
  options: WriteDumpOptions = {},
): Iterable<Uint8Array> {
  const { layout = "v1", byteOrder = "little" } = formatOptions(options);
  const checked = itemsOf("lists", lists).map((list, i) => listArgument(`lists[${i}]`, list));
  return writeLists(checked, { layout, byteOrder }, addressOption(options.textBase ?? 0n));
}

function itemsOf(name: string, value: unknown): unknown[] {
  const isList = typeof value === "object" && value !== null && Symbol.iterator in value;
  return isList ? [...(value as Iterable<unknown>)] : refuseArgument(name, "a list", value);
}

function listArgument(name: string, list: unknown): ListContent {
  if (typeof list === "object" && list !== null && "calls" in list) {
    checkShape(name, list, "a CallCounts", ["functionOffsets"]);
    return list as CallCounts;
  }
  const batches = itemsOf(name, list);
  const fields = ["kinds", "functionOffsets", "callerOffsets", "timesUs"];
  for (const [i, batch] of batches.entries()) {
    checkShape(`${name}[${i}]`, batch, "a RecordBatch", fields);
  }
  return batches as RecordBatch[];
}

function addressOption(value: unknown): bigint {
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return BigInt(value as number);
  return refuseArgument("options.textBase", "a bigint", value);
}

function* writeLists(lists: readonly ListContent[], format: DumpFormat, textBase: bigint) {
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
