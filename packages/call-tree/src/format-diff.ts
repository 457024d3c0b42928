import { escapeControls, formatChange, formatCount, formatDuration, formatShare } from "@ub/text";
import { type Change, checkDiff, type Diff, deltaOf, type FunctionChange } from "./diff";
import {
  type Column,
  csvText,
  formatArgument,
  joinLines,
  jsonText,
  type TableFormat,
  tableLines,
} from "./tables";

const COLUMNS: readonly Column<FunctionChange>[] = [
  ...changeColumns("Self us", (row) => row.selfUs),
  ...changeColumns("Total us", (row) => row.totalUs),
  ...changeColumns("Calls", (row) => row.calls),
  ["Function", ({ name, calls }) => name + remark(calls)],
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

const ORDER_WORDS = { self: "self time", total: "total time", calls: "calls" } as const;

/** Writes a comparison. The table has a part for what grew and one for what shrank. */
export function formatDiff(diff: Diff, format: TableFormat): string {
  checkDiff(diff);
  const form = formatArgument(format);
  if (form === "json") return jsonText(diff);
  if (form === "csv") return csvText(CSV_KEYS, diff.functions.map(flatten));

  const grew = diff.functions.filter((row) => deltaOf(row, diff.sort) > 0);
  const shrank = diff.functions.filter((row) => deltaOf(row, diff.sort) < 0);
  // One table for both parts keeps their columns in line.
  const [titles, ...lines] = tableLines(COLUMNS, [...grew, ...shrank]);
  const part = (verb: string, rows: readonly string[]) => {
    const heading = `${verb} in ${ORDER_WORDS[diff.sort]}:`;
    return rows.length === 0 ? [] : ["", heading, titles!, ...rows];
  };
  return joinLines([
    `Time:  ${describeChange(diff.totalUs, formatDuration)}`,
    `Calls: ${describeChange(diff.calls, formatCount)}`,
    ...(diff.doubts ?? []).map(({ message }) => `Doubt: ${escapeControls(message)}`),
    ...part("Grew", lines.slice(0, grew.length)),
    ...part("Shrank", lines.slice(grew.length)),
  ]);
}

/** Such as `20.0 ms -> 15.0 ms (-5.00 ms, -25.0%)`. */
export function describeChange(change: Change, format: (value: number) => string): string {
  const { before, after, delta } = change;
  const share = before > 0 ? `, ${formatChange(delta / before, formatShare)}` : "";
  const size = delta === 0 ? "no change" : formatChange(delta, format) + share;
  return `${format(before)} -> ${format(after)} (${size})`;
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
