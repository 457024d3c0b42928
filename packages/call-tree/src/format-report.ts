import { countOf, formatCount, formatDuration, formatShare, indentation } from "@ub/text";
import { describeOverhead } from "@ub/trace-format";
import type { PathFigures } from "./paths";
import { checkReport, type FunctionFigures, type Report } from "./report";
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
  ["Function", (row) => row.name],
];

const PATH_COLUMNS: readonly Column<PathFigures>[] = [
  ["Total us", (row) => formatCount(row.totalUs)],
  ["Total %", (row) => formatShare(row.totalShare)],
  ["Self us", (row) => formatCount(row.selfUs)],
  ["Calls", (row) => formatCount(row.calls)],
  ["Path", (row) => indentation(row.depth) + row.name],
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

/** Writes a report. A table or CSV shows its paths if it has them, and otherwise its functions. */
export function formatReport(report: Report, format: TableFormat): string {
  checkReport("report", report);
  const form = formatArgument(format);
  const { functions, paths, sampling } = report;
  if (form === "json") return jsonText(sampling ? dataWithoutCalls(report) : report);
  if (form === "csv") {
    const keys = <Key extends string>(all: readonly Key[]) =>
      sampling ? keysWithoutCalls(all) : all;
    return paths ? csvText(keys(PATH_KEYS), paths) : csvText(keys(FUNCTION_KEYS), functions);
  }
  const shown = <Row>(all: readonly Column<Row>[]) => (sampling ? columnsWithoutCalls(all) : all);
  const table = paths
    ? tableLines(shown(PATH_COLUMNS), paths)
    : tableLines(shown(FUNCTION_COLUMNS), functions);
  const estimate = report.overhead
    ? [`Times are estimates, less tracing overhead of ${describeOverhead(report.overhead)}.`]
    : [];
  return joinLines([...estimate, summary(report), "", ...table]);
}

function summary({ totalUs, calls, functionCount, functions, paths, sampling }: Report): string {
  const [time, where] = [formatDuration(totalUs), countOf(functionCount, "function")];
  const whole = sampling
    ? `${time} in ${where}, estimated from ${countOf(sampling.samples, "sample")}`
    : `${time} in ${countOf(calls, "call")} of ${where}`;
  if (paths) return `${whole}; the heaviest ${countOf(paths.length, "path")}:`;
  const isCut = functions.length < functionCount;
  return isCut ? `${whole}; the top ${formatCount(functions.length)}:` : `${whole}:`;
}

function withTenths(value: number): string {
  const tenths = Math.round(value * 10);
  return `${formatCount(Math.floor(tenths / 10))}.${tenths % 10}`;
}
