import {
  countOf,
  describeChange,
  escapeControls,
  formatChange,
  formatCount,
  formatDuration,
} from "@ub/text";
import type { Change, FunctionChange } from "./change";
import { changeOf, checkDiff, type Diff, type DiffOrder, deltaOf } from "./diff";
import type { Noise } from "./noise";
import {
  type Column,
  csvText,
  formatArgument,
  joinLines,
  jsonText,
  type TableFormat,
  tableLines,
} from "./tables";
import { dataWithoutCalls, keysWithoutCalls } from "./without-calls";

const TIME_COLUMNS: readonly Column<FunctionChange>[] = [
  ...changeColumns("Self us", (row) => row.selfUs),
  ...changeColumns("Total us", (row) => row.totalUs),
];

const COLUMNS: readonly Column<FunctionChange>[] = [
  ...TIME_COLUMNS,
  ...changeColumns("Calls", (row) => row.calls),
  ["Function", ({ name, calls }) => name + remark(calls)],
];

/** A function that no sample fell in may still have run, so none is called new or gone. */
const SAMPLE_COLUMNS: readonly Column<FunctionChange>[] = [
  ...TIME_COLUMNS,
  ["Function", ({ name }) => name],
];

const CSV_KEYS = [
  "name",
  "callsBefore",
  "callsAfter",
  "callsDelta",
  "selfUsBefore",
  "selfUsAfter",
  "selfUsDelta",
  "totalUsBefore",
  "totalUsAfter",
  "totalUsDelta",
] as const;

/** With several runs these follow, for the figure that the rows are ranked by. */
const SPREAD_KEYS = ["beforeLeast", "beforeMost", "afterLeast", "afterMost"] as const;

const ORDER_WORDS = { self: "self time", total: "total time", calls: "calls" } as const;

/** Writes a comparison. The table has a part for what grew and one for what shrank. */
export function formatDiff(diff: Diff, format: TableFormat): string {
  checkDiff(diff);
  const form = formatArgument(format);
  if (form === "json") return jsonText(diff.sampling ? dataWithoutCalls(diff) : diff);
  if (form === "csv") {
    const rows = diff.functions.map((row) => ({ ...flatten(row), ...spreadOf(row, diff.sort) }));
    const keys = diff.sampling ? keysWithoutCalls(CSV_KEYS) : CSV_KEYS;
    return csvText(diff.noise ? [...keys, ...SPREAD_KEYS] : keys, rows);
  }

  const grew = diff.functions.filter((row) => deltaOf(row, diff.sort) > 0);
  const shrank = diff.functions.filter((row) => deltaOf(row, diff.sort) < 0);
  // One table for both parts keeps their columns in line.
  const plain = diff.sampling ? SAMPLE_COLUMNS : COLUMNS;
  const columns = diff.noise ? [...spreadColumns(diff.sort), plain.at(-1)!] : plain;
  const [titles, ...lines] = tableLines(columns, [...grew, ...shrank]);
  const part = (verb: string, rows: readonly string[]) => {
    const heading = `${verb} in ${ORDER_WORDS[diff.sort]}:`;
    return rows.length === 0 ? [] : ["", heading, titles!, ...rows];
  };
  return joinLines([
    ...wholeLines("Time: ", diff.totalUs, formatDuration, diff.noise),
    ...(diff.lessOverhead ? ["       estimated without tracing overhead"] : []),
    ...(diff.sampling
      ? [`       estimated from samples, one every ${formatDuration(diff.sampling.periodUs)}`]
      : wholeLines("Calls:", diff.calls, formatCount, diff.noise)),
    ...(diff.noise ? noiseLines(diff, diff.noise) : []),
    ...(diff.doubts ?? []).map(({ message }) => `Doubt: ${escapeControls(message)}`),
    ...part("Grew", lines.slice(0, grew.length)),
    ...part("Shrank", lines.slice(grew.length)),
  ]);
}

function wholeLines(
  label: string,
  change: Change,
  format: (value: number) => string,
  noise: Noise | undefined,
): string[] {
  const line = `${label} ${describeChange(change, format)}`;
  if (!change.spread) return [line];
  const isJudged = noise?.falseAlarmRate !== undefined && change.delta !== 0;
  const verdict = change.clear ? ", clear of the noise" : ", within the noise";
  const [before, after] = [change.spread.before, change.spread.after].map((range) =>
    formatRange(range, format),
  );
  return [line + (isJudged ? verdict : ""), `       runs: ${before} -> ${after}`];
}

function noiseLines({ functions, sort }: Diff, noise: Noise): string[] {
  const runs = `Noise: means of ${countOf(noise.beforeRuns, "run")} and of ${noise.afterRuns}`;
  if (noise.falseAlarmRate === undefined) {
    return [`${runs}, which are too few to tell a change from noise; 3 and 3 are the least`];
  }
  const rate = `${+(100 * noise.falseAlarmRate).toFixed(1)}%`;
  const clear = noise.clearUs === 0 ? "no net change" : formatChange(noise.clearUs, formatDuration);
  return [
    `${runs}; ${clear} stands clear of it, at a false-alarm rate of ${rate}`,
    ...(functions.length > 0 ? [] : ["", `No function's change in ${ORDER_WORDS[sort]} is clear.`]),
  ];
}

function spreadColumns(order: DiffOrder): Column<FunctionChange>[] {
  const side = (title: string, key: "before" | "after"): Column<FunctionChange>[] => [
    [order === "calls" ? title : `${title} us`, (row) => formatCount(changeOf(row, order)[key])],
    ["Spread", (row) => formatRange(changeOf(row, order).spread?.[key] ?? [], formatCount)],
  ];
  return [
    ...side("Before", "before"),
    ...side("After", "after"),
    ["Change", (row) => formatChange(deltaOf(row, order), formatCount)],
  ];
}

function formatRange(range: readonly number[], format: (value: number) => string): string {
  return [...new Set(range.map((value) => format(value)))].join(" to ");
}

function spreadOf(row: FunctionChange, order: DiffOrder) {
  const { before, after } = changeOf(row, order).spread ?? { before: [0, 0], after: [0, 0] };
  return {
    beforeLeast: before[0],
    beforeMost: before[1],
    afterLeast: after[0],
    afterMost: after[1],
  };
}

function changeColumns(
  title: string,
  pick: (row: FunctionChange) => Change,
): Column<FunctionChange>[] {
  return [
    [title, (row) => formatCount(pick(row).after)],
    ["Change", (row) => formatChange(pick(row).delta, formatCount)],
  ];
}

function remark({ before, after }: Change): string {
  if (before === 0) return " (new)";
  return after === 0 ? " (gone)" : "";
}

function flatten({ name, calls, selfUs, totalUs }: FunctionChange) {
  return {
    name,
    callsBefore: calls.before,
    callsAfter: calls.after,
    callsDelta: calls.delta,
    selfUsBefore: selfUs.before,
    selfUsAfter: selfUs.after,
    selfUsDelta: selfUs.delta,
    totalUsBefore: totalUs.before,
    totalUsAfter: totalUs.after,
    totalUsDelta: totalUs.delta,
  };
}
