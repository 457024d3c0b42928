import { type Diagnostic, fail } from "@ub/diagnostics";
import {
  type ByteSource,
  checkShape,
  countOf,
  formatCount,
  sourceArgument,
  stringArgument,
} from "@ub/text";
import { MAX_LISTS } from "../limits";
import type { PackedFacts } from "../packed/facts";
import { readPacked } from "../packed/read";
import { detectFormat, endOf } from "./detect";
import { withoutFiller } from "./filler";
import { type DumpFormat, RECORD_BYTES } from "./format";
import { describeMistake, SAVE_IT } from "./mistakes";
import { formatOptions } from "./options";
import { type DumpList, type FormattedSource, readWordRuns, readWords } from "./words";

/** A dump whose lists have been found. Its records stay in the source until they are asked for. */
export interface Dump {
  readonly file: string;
  readonly source: ByteSource;
  readonly format: DumpFormat;
  /** The lists in file order, less any call list whose records another one repeats. */
  readonly lists: readonly DumpList[];
  /** How many call lists were left out for that reason. */
  readonly repeatedLists: number;
  /** How many bytes follow the last record. */
  readonly ignoredBytes: number;
  readonly diagnostics: readonly Diagnostic[];
  /**
   * It is there if the dump is packed. `source` and `lists` then give its calls unpacked, in the
   * layout `v1`. Samples have no lists.
   */
  readonly packed?: PackedFacts | undefined;
}

/** Options of {@link readDump}. */
export interface ReadDumpOptions {
  /** What diagnostics call the input. */
  readonly file?: string | undefined;
  /** Inferred from the content by default. */
  readonly layout?: DumpFormat["layout"] | undefined;
  /** Inferred from the content by default. */
  readonly byteOrder?: DumpFormat["byteOrder"] | undefined;
}

/** Finds the format and the lists of a dump. It reads only a few records of each list. */
export function readDump(
  input: Uint8Array | ArrayBuffer | ByteSource,
  options: ReadDumpOptions = {},
): Dump {
  const hints = formatOptions(options);
  const file = stringArgument("options.file", options.file ?? "trace");
  const source = sourceArgument("input", input);
  const packed = readPacked(source, file);
  if (packed) return packed;
  const { format, lists: found } = detectFormat(source, hints) ?? refuse(source, file, hints);
  if (found.length > MAX_LISTS) {
    fail({
      code: "too-many-lists",
      place: { file },
      message: `the dump has more than the limit of ${formatCount(MAX_LISTS)} lists`,
      fix: "split the file",
    });
  }
  const last = withoutFiller({ source, format }, found.at(-1)!);
  const lists = withoutRepeats({ source, format }, [...found.slice(0, -1), last]);
  const ignoredBytes = source.size - endOf(last);
  const repeatedLists = found.length - lists.length;
  const diagnostics = describeEnd(file, last, ignoredBytes);
  return { file, source, format, lists, repeatedLists, ignoredBytes, diagnostics };
}

export function checkDump(dump: Dump): void {
  checkShape("dump", dump, "a Dump from readDump", ["source", "format", "lists"]);
}

export function callLists({ lists }: Dump): DumpList[] {
  return lists.filter(({ type }) => type === "calls");
}

export function countCallRecords(dump: Dump): number {
  return callLists(dump).reduce((total, { count }) => total + count, 0);
}

function refuse(source: ByteSource, file: string, options: ReadDumpOptions): never {
  const place = { file };
  if (source.size === 0) {
    fail({ code: "trace-empty", place, message: "the file is empty", fix: SAVE_IT });
  }
  const mistake = describeMistake(source);
  const actual = detectFormat(source, {})?.format;
  let [message, fix] = ["this is not a U-Boot trace dump", SAVE_IT];
  if (actual) {
    const asked = [options.layout, options.byteOrder && `${options.byteOrder}-endian`];
    message += ` in the format asked for (${asked.filter(Boolean).join(", ")})`;
    fix = `it reads as ${actual.layout}, ${actual.byteOrder}-endian`;
  } else if (mistake) {
    message += ` but ${mistake.description}`;
    fix = mistake.fix;
  }
  fail({ code: "not-a-trace", place, message, fix });
}

/** Each `trace calls` writes all that was recorded so far, so a later list may repeat an earlier. */
function withoutRepeats(dump: FormattedSource, lists: readonly DumpList[]): DumpList[] {
  const repeated = new Set<DumpList>();
  let previous: DumpList | undefined;
  for (const list of lists.filter(({ type, count }) => type === "calls" && count > 0)) {
    if (previous) {
      const [shorter, longer] = previous.count <= list.count ? [previous, list] : [list, previous];
      if (beginsWith(dump, longer, shorter)) repeated.add(shorter);
    }
    if (!repeated.has(list)) previous = list;
  }
  return lists.filter((list) => !repeated.has(list));
}

function beginsWith(dump: FormattedSource, list: DumpList, start: DumpList): boolean {
  let first = 0;
  for (const wanted of readWordRuns(dump, start, 1024)) {
    const words = readWords(dump, list, first, wanted.length / 3);
    if (!words.every((word, at) => word === wanted[at])) return false;
    first += wanted.length / 3;
  }
  return true;
}

function describeEnd(file: string, last: DumpList, ignoredBytes: number): Diagnostic[] {
  const common = { severity: "warning", place: { file, offset: endOf(last) } } as const;
  if (last.count < last.claimedCount) {
    const list = last.type === "calls" ? "call list" : "function list";
    const counts = `${formatCount(last.count)} of its ${formatCount(last.claimedCount)} records`;
    const message = `the ${list} is cut short: the file has ${counts}`;
    const fix = "for the rest, save the dump again with the size in $profoffset";
    return [{ code: "trace-cut-short", ...common, message, fix }];
  }
  if (ignoredBytes === 0) return [];
  const message = `ignored ${countOf(ignoredBytes, "byte")} of padding or stale memory after the last list`;
  // U-Boot stops short of the end of a buffer that is too small, and then reports the whole buffer.
  const fix =
    ignoredBytes <= RECORD_BYTES.calls
      ? "if 'trace calls' said that it was truncated, give it a larger buffer"
      : "save the dump with the size in $profoffset";
  return [{ code: "trace-trailing-bytes", ...common, message, fix }];
}
