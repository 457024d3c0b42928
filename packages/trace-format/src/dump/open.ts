import { type ConsoleLog, parseConsoleLog } from "@ub/board-console";
import { fail, failOnErrors } from "@ub/diagnostics";
import {
  type ByteSource,
  checkShape,
  identifyFile,
  sourceArgument,
  stringArgument,
} from "@ub/text";
import { MAX_LOG_PREAMBLE_BYTES } from "../limits";
import type { FormatHints } from "./detect";
import type { DumpFormat } from "./format";
import { findPrinted, joinPrinted, type Printed, refuseLog } from "./from-log";
import { readAnyKind } from "./kinds";
import { describeMistake, SAVE_IT } from "./mistakes";
import { formatOptions } from "./options";
import { countCallRecords, type Dump } from "./read";
import { withLog, withOwnLog } from "./told";

/** Options of {@link readDump}. */
export interface ReadDumpOptions {
  /** What diagnostics call the input. */
  readonly file?: string | undefined;
  /** Inferred from the content by default. */
  readonly layout?: DumpFormat["layout"] | undefined;
  /** Inferred from the content by default. */
  readonly byteOrder?: DumpFormat["byteOrder"] | undefined;
  /** The console of the boot that was traced, from `parseConsoleLog` of `@ub/board-console`. */
  readonly log?: ConsoleLog | undefined;
}

/** So much is tried even of a binary file, as a log may begin with the noise of a board's start. */
const FIRST_TRY_BYTES = 1 << 18;

/**
 * Finds the trace in a dump, in U-Boot's live buffer, or in a console log in which `md` prints one
 * of those. Of a binary input it reads only a few records of each list.
 */
export function readDump(
  input: Uint8Array | ArrayBuffer | ByteSource,
  options: ReadDumpOptions = {},
): Dump {
  const hints = formatOptions(options);
  const file = stringArgument("options.file", options.file ?? "trace");
  const source = sourceArgument("input", input);
  const { log } = options;
  if (log != null) checkShape("options.log", log, "a ConsoleLog from parseConsoleLog", ["boots"]);
  const found = openBytes(source, file, hints);
  const dump = "ranges" in found ? readPrinted(found, source, hints) : found;
  return log ? withLog(dump, log) : dump;
}

/** Gives the trace of a binary input, or else a log that prints some memory. */
export function openBytes(source: ByteSource, file: string, hints: FormatHints): Dump | ConsoleLog {
  const found = readAnyKind(source, { file, hints, lost: [] });
  if (found) {
    failOnErrors(found.dump.diagnostics);
    return found.dump;
  }
  const log = mayBeLog(source) ? parseConsoleLog(source, { file }) : undefined;
  return log?.ranges.length ? log : refuse(source, file, hints);
}

/** Reads the trace that a log prints. `source` is the log's text. */
export function readPrinted(first: ConsoleLog, source: ByteSource, hints: FormatHints): Dump {
  const logs = [first];
  if (!first.byteOrder && first.ranges.some(({ wordBytes }) => wordBytes > 1)) {
    logs.push(parseConsoleLog(source, { file: first.file, byteOrder: "big" }));
  }
  const { log, printed } = logs
    .map((one) => ({ log: one, printed: findPrinted(one, hints) }))
    .reduce((a, b) => (weigh(b.printed) > weigh(a.printed) ? b : a));
  if (printed.length === 0) refuseLog(log);
  const dump = joinPrinted(log, printed, hints);
  failOnErrors(dump.diagnostics);
  return withOwnLog(dump, log, printed.at(-1)!.memory.line);
}

/** Words of 32 bits read well in either order, but for the halves of a text base. */
function weigh(printed: readonly Printed[]): number {
  const isSwapped = ({ textBase = 0n }) => textBase > 0n && BigInt.asUintN(32, textBase) === 0n;
  return printed.reduce(
    (sum, { dump }) => sum + countCallRecords(dump) + (dump.lists.some(isSwapped) ? 0.5 : 1),
    0,
  );
}

/** Whether `md` prints something near the start of a file. */
export function mayBeLog(source: ByteSource): boolean {
  const kind = identifyFile(source);
  if (kind && !kind.isText && kind.name !== "binary") return false;
  const printsWithin = (size: number) =>
    parseConsoleLog({ size: Math.min(size, source.size), read: source.read.bind(source) }).ranges
      .length > 0;
  if (printsWithin(FIRST_TRY_BYTES)) return true;
  const isLogLike = !kind || kind.name === "log";
  return isLogLike && source.size > FIRST_TRY_BYTES && printsWithin(MAX_LOG_PREAMBLE_BYTES);
}

function refuse(source: ByteSource, file: string, options: FormatHints): never {
  const place = { file };
  if (source.size === 0) {
    fail({ code: "trace-empty", place, message: "the file is empty", fix: SAVE_IT });
  }
  const mistake = describeMistake(source);
  const actual = readAnyKind(source, { file, hints: {}, lost: [] })?.dump.format;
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
