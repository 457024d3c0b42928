import { type Diagnostic, fail } from "@ub/diagnostics";
import { type ByteSource, checkShape, countOf, formatCount } from "@ub/text";
import type { ToldCounts } from "../extent/coverage";
import { MAX_LISTS } from "../limits";
import type { PackedFacts } from "../packed/facts";
import { detectFormat, endOf, type FormatHints } from "./detect";
import { withoutFiller } from "./filler";
import { type DumpFormat, RECORD_BYTES } from "./format";
import { type LostSpan, markLost } from "./map-records";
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
  /** It replaces what {@link buildTrace} would infer. */
  readonly told?: Told | undefined;
}

/** What a board said of a recording: on its console, or in the header of its live buffer. */
export interface Told {
  /** The log, or else the buffer. */
  readonly file: string;
  /** What the log has of that boot, without the output of `md`. */
  readonly text?: string | undefined;
  readonly counts: ToldCounts;
  /** `relocaddr` and `reloc off`, from `bdinfo`. */
  readonly relocationAddress?: bigint | undefined;
  readonly relocationOffset?: bigint | undefined;
}

/** What a reader is given beside the bytes. */
export interface ReadingContext {
  readonly file: string;
  readonly hints: FormatHints;
  /** What a console log lacks of the bytes, in rising order. */
  readonly lost: readonly LostSpan[];
}

/** A trace at the start of some bytes. An error among its diagnostics refuses it. */
export interface Found {
  readonly dump: Dump;
  /** How many bytes it takes when it is whole, which may be fewer or more than there are. */
  readonly size: number;
}

/** Reads one kind of bytes, and gives nothing for any other. */
export type Reader = (source: ByteSource, context: ReadingContext) => Found | undefined;

/** Reads the lists that U-Boot's `trace funclist` and `trace calls` write. */
export function readLists(
  source: ByteSource,
  { file, hints, lost }: ReadingContext,
): Found | undefined {
  const reading = detectFormat(source, hints);
  // Zeros in place of the first header would read as an empty list.
  if (!reading || lost[0]?.offset === 0) return undefined;
  const { format, lists: found } = reading;
  if (found.length > MAX_LISTS) {
    fail({
      code: "too-many-lists",
      place: { file },
      message: `the dump has more than the limit of ${formatCount(MAX_LISTS)} lists`,
      fix: "split the file",
    });
  }
  const last = withoutFiller({ source, format }, found.at(-1)!);
  const marked = markLost(source, found, lost);
  const lists = withoutRepeats({ source: marked, format }, [...found.slice(0, -1), last]);
  const ignoredBytes = source.size - endOf(last);
  const repeatedLists = found.length - lists.length;
  const diagnostics = describeEnd(file, last, ignoredBytes);
  return {
    dump: { file, source: marked, format, lists, repeatedLists, ignoredBytes, diagnostics },
    size: endOf({ ...last, count: last.claimedCount }),
  };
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
    // A record that a log lost is all ones, and may have been anything.
    const isSame = (word: number, at: number) =>
      word === wanted[at] || word === -1 || wanted[at] === -1;
    if (!words.every(isSame)) return false;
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
