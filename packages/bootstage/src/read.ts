import { fail, type Place } from "@ub/diagnostics";
import { readBlob } from "@ub/fdt";
import {
  checkOptions,
  countOf,
  decodeText,
  identifyFile,
  numberOption,
  sourceArgument,
  startsAsBinary,
  stringArgument,
  textOrBytesArgument,
} from "@ub/text";
import { type Bootstage, buildBootstage, type Records } from "./bootstage";
import { parseBootstageJson } from "./parse-json";
import { readPrintedStash } from "./printed-stash";
import { findReports, parseReport } from "./report";
import { findStash, readStash, startsAsStash } from "./stash";
import { compileRecords, readBootstageNode } from "./tree";

/** Options of {@link readBootstage} and {@link findBootstage}. */
export interface ReadBootstageOptions {
  /** What diagnostics call the input. */
  readonly file?: string | undefined;
  /** Which of a log's reports to read, counted from 1. The default is the last. */
  readonly report?: number | undefined;
}

/**
 * Reads a boot's timings from a console log with a `bootstage report`, a stash (saved, or printed
 * by `md`), a devicetree with a `/bootstage` node (blob or source), or the JSON of
 * {@link formatBootstage}.
 */
export function readBootstage(
  input: Uint8Array | ArrayBuffer | string,
  options: ReadBootstageOptions = {},
): Bootstage {
  const data = textOrBytesArgument("input", input);
  const { place, report } = readOptions(options);
  const bytes = typeof data === "string" ? undefined : data;
  if (bytes && startsAsStash(bytes)) return finish(readStash(bytes, place), place);
  const start = typeof data === "string" ? new TextEncoder().encode(data.slice(0, 4096)) : data;
  const kind = identifyFile(sourceArgument("input", start));
  if (bytes && kind?.name === "devicetree") {
    return finish(readBootstageNode(readBlob(bytes, place), place), place);
  }
  const text = decodeLog(data);
  // U-Boot's own image has the report's title among its strings.
  const logged = readLog(text, place, report);
  if (logged && (logged.marks.length > 0 || !startsAsBinary(data))) return finish(logged, place);
  if (/^\s*\{/.test(text)) return parseBootstageJson(text, place.file);
  if (kind?.isText !== false && text.includes("/dts-v1/;")) {
    return finish(readBootstageNode(compileRecords(text, place), place), place);
  }
  const stashed = bytes && findStash(bytes);
  if (stashed) return finish(stashed, place);
  const printed = kind?.isText === false ? undefined : readPrintedStash(text, place);
  if (printed) return finish(printed, place);
  const what = data.length === 0 ? "empty" : kind?.description;
  return fail({
    code: "no-bootstage",
    place,
    message: `${what ? `the file is ${what}, and` : "the file"} has no bootstage report, stash or /bootstage node`,
    fix:
      kind?.fix ??
      "build with CONFIG_BOOTSTAGE and CONFIG_CMD_BOOTSTAGE, and save the console while 'bootstage report' runs",
  });
}

/** Reads the report in a console log, if it has one with any marks. */
export function findBootstage(
  log: Uint8Array | ArrayBuffer | string,
  options: ReadBootstageOptions = {},
): Bootstage | undefined {
  const text = decodeLog(textOrBytesArgument("log", log));
  const { place, report } = readOptions(options);
  const records = readLog(text, place, report);
  return records?.marks.length ? buildBootstage(records, place) : undefined;
}

function readOptions(options: ReadBootstageOptions) {
  checkOptions(options);
  const file = options.file ?? undefined;
  const place: Place = file === undefined ? {} : { file: stringArgument("file", file) };
  return { place, report: numberOption("report", options.report, { least: 1, whole: true }) };
}

/** A line that is switched on gives stray bytes, which may look like the start of UTF-16. */
function decodeLog(data: Uint8Array | string): string {
  const text = decodeText(data);
  const isMisread = typeof data !== "string" && !/ {2}|\n/.test(text);
  return isMisread ? decodeText(new TextDecoder().decode(data)) : text;
}

function readLog(log: string, place: Place, report: number | undefined): Records | undefined {
  const starts = findReports(log);
  if (starts.length === 0) return undefined;
  const has = `the log has ${countOf(starts.length, "report")}`;
  if (report !== undefined && report > starts.length) {
    const message = `${has}, so there is no report ${report}`;
    fail({ code: "no-bootstage", place, message, fix: "count them from 1" });
  }
  const records = parseReport(log, starts, (report ?? starts.length) - 1, place);
  if (report !== undefined || starts.length === 1) return records;
  const note = {
    code: "several-reports",
    severity: "note",
    place,
    message: `${has}, of which the last is used`,
    fix: "'proftool stages --report N' reads another",
  } as const;
  return { ...records, diagnostics: [note, ...records.diagnostics] };
}

function finish(records: Records, place: Place): Bootstage {
  if (records.marks.length > 0) return buildBootstage(records, place);
  const fix = "save the whole report, stash or tree again";
  return fail({ code: "no-bootstage", place, message: "the bootstage data has no marks", fix });
}
