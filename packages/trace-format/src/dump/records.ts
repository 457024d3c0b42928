import { fail } from "@ub/diagnostics";
import { formatCount } from "@ub/text";
import { MAX_COUNTED_FUNCTIONS } from "../limits";
import { CLOCK_MASK, KIND_SHIFT } from "./format";
import { callLists, checkDump, type Dump } from "./read";
import { readWordRuns, readWords } from "./words";

/** Call records as the target wrote them, in parallel arrays of one length. */
export interface RecordBatch {
  /** An {@link EventKind}, or 2 for the old layouts' text-base record. */
  readonly kinds: ArrayLike<number>;
  /** Bytes from the start of the text to the function. */
  readonly functionOffsets: ArrayLike<number>;
  /** Bytes from the start of the text to the place of the call. */
  readonly callerOffsets: ArrayLike<number>;
  /** The target's clock, of which a dump keeps the low 30 bits. */
  readonly timesUs: ArrayLike<number>;
}

/** The records of a function list, in parallel arrays of one length. */
export interface CallCounts {
  readonly functionOffsets: ArrayLike<number>;
  readonly calls: ArrayLike<number>;
}

/** Reads the records of a dump's call lists, with nothing resolved or repaired. */
export function readRecords(dump: Dump): Iterable<RecordBatch> {
  checkDump(dump);
  return readBatches(dump);
}

function* readBatches(dump: Dump): Iterable<RecordBatch> {
  for (const list of callLists(dump)) {
    for (const words of readWordRuns(dump, list)) {
      const flags = column(words, 3, 2);
      yield {
        kinds: flags.map((word) => word >>> KIND_SHIFT),
        functionOffsets: column(words, 3, 0),
        callerOffsets: column(words, 3, 1),
        timesUs: flags.map((word) => word & CLOCK_MASK),
      };
    }
  }
}

/** Reads a dump's function list. Counts only grow, so of several lists this is the last. */
export function readCallCounts(dump: Dump): CallCounts | undefined {
  checkDump(dump);
  const list = dump.lists.findLast(({ type }) => type === "functions");
  if (!list) return undefined;
  if (list.count > MAX_COUNTED_FUNCTIONS) {
    fail({
      code: "too-many-functions",
      place: { file: dump.file, offset: list.offset },
      message: `the function list has more than the limit of ${formatCount(MAX_COUNTED_FUNCTIONS)} records`,
      fix: "check that this is the right file",
    });
  }
  const words = readWords(dump, list, 0, list.count);
  return { functionOffsets: column(words, 2, 0), calls: column(words, 2, 1) };
}

function column(words: Int32Array, width: number, index: number): Uint32Array {
  const values = new Uint32Array(words.length / width);
  for (let i = 0; i < values.length; i++) values[i] = words[i * width + index]!;
  return values;
}
