import {
  alignColumns,
  checkOptions,
  checkShape,
  countOf,
  escapeControls,
  formatCount,
  formatDuration,
  numberOption,
} from "@ub/text";
import { listShortfalls } from "../extent/describe";
import type { Sampling } from "../samples/sampling";
import type { TraceStats } from "./stats";

/** Options of {@link formatTraceStats}. */
export interface FormatTraceStatsOptions {
  /** How many rows of the function list to show. All by default. */
  readonly top?: number | undefined;
}

/** A stack is of little use without its outer calls, so `top` cuts only one that runs away. */
const LEAST_OPEN_CALLS = 100;

const LAYOUT_NAMES = {
  v1: "v1 (U-Boot v2023.04 or later)",
  old32: "old32 (U-Boot before v2023.04, 32-bit count)",
  old64: "old64 (U-Boot before v2023.04, 64-bit count)",
};

/** Writes a trace's facts as text for people. */
export function formatTraceStats(stats: TraceStats, options: FormatTraceStatsOptions = {}): string {
  checkShape("stats", stats, "the `stats` that buildTraceStats gives", ["format", "repairs"]);
  checkOptions(options);
  const top = numberOption("top", options.top, { least: 0, whole: true });
  const sections = [
    overview(stats),
    missing(stats),
    openCalls(stats, top),
    repairs(stats),
    callCounts(stats, top),
  ];
  const shown = sections.filter((lines) => lines.length > 0);
  return `${shown.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function sampleOverview(stats: TraceStats, { samples, periodUs }: Sampling): string[] {
  return alignColumns([
    ["Format", describeFormat(stats)],
    ["Text base", stats.textBase],
    ["Samples", formatCount(samples)],
    ["Period", formatDuration(periodUs)],
    ["Time span", formatDuration(stats.spanUs)],
    ["Depth", formatCount(stats.maxDepth)],
    ["Functions", formatCount(stats.functions)],
  ]);
}

function describeFormat({ format, coverage }: TraceStats): string {
  if (!coverage?.packed) return `${LAYOUT_NAMES[format.layout]}, ${format.byteOrder}-endian`;
  const { content, version, ring, blocks, bytes } = coverage.packed;
  const size = `${countOf(bytes, "byte")} in ${countOf(blocks, "block")}`;
  return `packed ${content}${ring ? " in a ring" : ""}, version ${version}, ${size}`;
}

function overview(stats: TraceStats): string[] {
  if (stats.sampling) return sampleOverview(stats, stats.sampling);
  const { depthLimit, repairs } = stats;
  const limit = depthLimit === null ? "" : ` (the recorder's limit was ${depthLimit})`;
  const { shifts = [], threads = 1 } = stats.coverage ?? {};
  return alignColumns([
    ["Format", describeFormat(stats)],
    ["Text base", stats.textBase],
    ...(shifts.length > 0 ? [["Shifts", shifts.join(", ")]] : []),
    ["Call lists", formatCount(stats.callLists)],
    ["Records", formatCount(stats.records)],
    ...toldCounts(stats),
    ["Time span", `${formatDuration(stats.spanUs)}, from ${(stats.startUs / 1e6).toFixed(6)} s`],
    ["Calls", formatCount(stats.calls)],
    ["Depth", `${formatCount(stats.maxDepth)}${limit}`],
    ["Functions", formatCount(stats.functions)],
    ...(threads > 1 ? [["Threads", formatCount(threads)]] : []),
    ["Open calls", `${repairs.openAtStart} at the start, ${repairs.openAtEnd} at the end`],
  ]);
}

/** Only the board knows these, so they are there if a log or a live buffer told them. */
function toldCounts({ coverage }: TraceStats): string[][] {
  const rows = [
    ["Dropped", coverage?.droppedRecords, "as the buffer was full"],
    ["Dropped early", coverage?.earlyDroppedRecords, "as the early buffer was full"],
    ["Too deep", coverage?.tooDeepRecords, "below the depth limit"],
  ] as const;
  return rows.flatMap(([label, count, cause]) => {
    if (count === undefined) return [];
    return [[label, count === 0 ? "0" : `${countOf(count, "record")}, ${cause}`]];
  });
}

function openCalls(
  { openCalls: open = [], spanUs, coverage }: TraceStats,
  top = Infinity,
): string[] {
  if (open.length === 0) return [];
  const shown = open.slice(0, Math.max(top, LEAST_OPEN_CALLS));
  const rows = shown.map(({ name, runningUs }) => {
    const beganBefore = coverage?.packed?.lacksStart && runningUs === spanUs;
    return ["", `${beganBefore ? "over " : ""}${formatDuration(runningUs)}`, escapeControls(name)];
  });
  const isWhole = !["buffer-full", "truncated", "cut-short"].includes(coverage?.ending ?? "");
  return [
    `Still open at the last record${isWhole ? "" : " that was kept"}, innermost first, and for how long:`,
    ...alignColumns(rows, "lr"),
    ...(open.length > shown.length
      ? [`  and ${formatCount(open.length - shown.length)} more`]
      : []),
  ];
}

function missing({ coverage }: TraceStats): string[] {
  if (!coverage) return [];
  // The repairs count the records of a list that was cut short.
  return listShortfalls(coverage)
    .filter(({ kind }) => kind !== "end" || coverage.ending !== "cut-short")
    .map(({ message }) => `The trace ${escapeControls(message)}.`);
}

function repairs({ repairs: made, ...stats }: TraceStats): string[] {
  const rows: [number, string][] = [
    [stats.missingRecords, "records missing from a list that was cut short"],
    [stats.coverage?.packed?.lostBlocks ?? 0, "damaged or missing blocks left out"],
    [stats.ignoredBytes, "bytes ignored after the last list"],
    [stats.repeatedLists, "call lists left out as repeats"],
    [made.damagedRecords, "damaged records skipped"],
    [made.skippedExits, "calls with no exit closed"],
    [made.strayExits, "exits with no entry ignored"],
    [made.callsAtDepthLimit, "calls at the depth limit closed"],
    [made.clockWraps, "wraps of the clock followed"],
    [made.clockStepsBack, "backward steps of the clock clamped"],
    [made.unknownFunctions, "unknown functions shown by address"],
  ];
  const found = rows.filter(([count]) => count > 0);
  return found.length === 0 ? ["Nothing needed repair."] : ["Repairs:", ...countRows(found)];
}

function callCounts({ callCounts: counts }: TraceStats, top = Infinity): string[] {
  if (!counts) return [];
  const total = counts.reduce((sum, { calls }) => sum + calls, 0);
  const rest = counts.length - top;
  return [
    `Function list (${countOf(counts.length, "function")}, ${countOf(total, "call")}):`,
    ...countRows(counts.slice(0, top).map(({ name, calls }) => [calls, escapeControls(name)])),
    ...(rest > 0 ? [`  and ${formatCount(rest)} more`] : []),
  ];
}

function countRows(rows: readonly (readonly [number, string])[]): string[] {
  return alignColumns(
    rows.map(([count, label]) => ["", formatCount(count), label]),
    "lr",
  );
}
