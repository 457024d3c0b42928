import {
  countOf,
  escapeControls,
  formatCount,
  formatDuration,
  formatShare,
  indentation,
} from "@ub/text";
import { describeOverhead } from "@ub/trace-format";
import type { PathFigures } from "./paths";
import { checkReport, type FunctionFigures, type Report } from "./report";
import type { RowLabel } from "./rows";
import {
  type Column,
  csvText,
  formatArgument,
  joinLines,
  jsonText,
  type TableFormat,
  tableLines,
} from "./tables";
import { columnsWithoutCalls, dataWithoutCalls, keysWithoutCalls } from "./without-calls";

const FUNCTION_COLUMNS: readonly Column<FunctionFigures>[] = [
  ["Self us", (row) => formatCount(row.selfUs)],
  ["Self %", (row) => formatShare(row.selfShare)],
  ["Total us", (row) => formatCount(row.totalUs)],
  ["Total %", (row) => formatShare(row.totalShare)],
  ["Calls", (row) => formatCount(row.calls)],
  ["Mean us", (row) => withTenths(row.meanUs)],
  ["Longest us", (row) => formatCount(row.longestUs)],
];

const PATH_COLUMNS: readonly Column<PathFigures>[] = [
  ["Total us", (row) => formatCount(row.totalUs)],
  ["Total %", (row) => formatShare(row.totalShare)],
  ["Self us", (row) => formatCount(row.selfUs)],
  ["Calls", (row) => formatCount(row.calls)],
];

const FUNCTION_KEYS = [
  "name",
  "calls",
  "selfUs",
  "totalUs",
  "selfShare",
  "totalShare",
  "meanUs",
  "longestUs",
] as const;

const PATH_KEYS = ["name", "depth", "calls", "selfUs", "totalUs", "totalShare"] as const;

const NOUNS = { function: "function", file: "file", dir: "folder" } as const;
const TITLES = { function: "Function", file: "File", dir: "Folder" } as const;

/** Writes a report. A table or CSV shows its callers or its paths if it has them, and otherwise its functions. */
export function formatReport(report: Report, format: TableFormat): string {
  checkReport("report", report);
  const form = formatArgument(format);
  const { functions, callers, sampling, by = "function" } = report;
  if (form === "json") return jsonText(sampling ? dataWithoutCalls(report) : report);
  const paths = callers ?? report.paths;
  const hasSources = (paths ?? functions).some(({ file }) => file !== undefined);

  function csv<Key extends string, Row extends RowLabel & Record<Key, string | number>>(
    all: readonly Key[],
    rows: readonly Row[],
  ): string {
    const keys = sampling ? keysWithoutCalls(all) : all;
    const placed = rows.map((row) => ({ ...row, file: row.file ?? "", line: row.line ?? "" }));
    return csvText<Key | "file" | "line">(hasSources ? [...keys, "file", "line"] : keys, placed);
  }
  function table<Row extends RowLabel>(
    figures: readonly Column<Row>[],
    name: Column<Row>,
    rows: readonly Row[],
  ): string[] {
    const texts: Column<Row>[] = hasSources ? [name, ["Source", placeOf]] : [name];
    const columns = [...(sampling ? columnsWithoutCalls(figures) : figures), ...texts];
    return tableLines(columns, rows, texts.length);
  }

  if (form === "csv") return paths ? csv(PATH_KEYS, paths) : csv(FUNCTION_KEYS, functions);
  const indented = (row: PathFigures) => indentation(row.depth) + row.name;
  const lines = paths
    ? table(PATH_COLUMNS, [callers ? "Called by" : "Path", indented], paths)
    : table(FUNCTION_COLUMNS, [TITLES[by], (row) => row.name], functions);
  const estimate = report.overhead
    ? [`Times are estimates, less tracing overhead (${describeOverhead(report.overhead)}).`]
    : [];
  return joinLines([...estimate, summary(report), "", ...lines]);
}

function placeOf({ file = "", line }: RowLabel): string {
  return line ? `${file}:${line}` : file;
}

function summary(report: Report): string {
  const { totalUs, calls, functionCount, functions, paths, callers, sampling } = report;
  const time = formatDuration(totalUs);
  const where = countOf(functionCount, NOUNS[report.by ?? "function"]);
  const whole = sampling
    ? `${time} in ${where}, estimated from ${countOf(sampling.samples, "sample")}`
    : `${time} in ${countOf(calls, "call")} of ${where}`;
  if (callers?.[0]) return `${whole}; those of ${escapeControls(callers[0].name)}, by its callers:`;
  if (paths) return `${whole}; the heaviest ${countOf(paths.length, "path")}:`;
  const isCut = functions.length < functionCount;
  return isCut ? `${whole}; the top ${formatCount(functions.length)}:` : `${whole}:`;
}

function withTenths(value: number): string {
  const tenths = Math.round(value * 10);
  return `${formatCount(Math.floor(tenths / 10))}.${tenths % 10}`;
}
