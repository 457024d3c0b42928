import {
  alignColumns,
  choiceArgument,
  csvText,
  describeChange,
  escapeControls,
  formatChange,
  formatCount,
  formatDuration,
  formatShare,
} from "@ub/text";
import { type Bootstage, checkBootstage } from "./bootstage";
import { type BootstageDiff, isDiff, type MarkChange } from "./diff";

const BAR_WIDTH = 24;
const EIGHTHS = " ▏▎▍▌▋▊▉";

/** Writes a boot's timings, or a comparison of two: for people, a spreadsheet or a program. */
export function formatBootstage(
  timings: Bootstage | BootstageDiff,
  format: "table" | "csv" | "json" = "table",
): string {
  checkBootstage("timings", timings as Bootstage);
  const form = choiceArgument("format", format, ["table", "csv", "json"]);
  if (form === "json")
    return `${JSON.stringify({ ...timings, diagnostics: undefined }, null, 2)}\n`;
  if (form === "csv") return isDiff(timings) ? diffCsv(timings) : bootCsv(timings);
  const lines = isDiff(timings) ? diffTable(timings) : bootTable(timings);
  return `${lines.map(escapeControls).join("\n")}\n`;
}

function bootTable({ totalUs, marks, accumulated }: Bootstage): string[] {
  const mostUs = Math.max(...marks.map(({ elapsedUs }) => elapsedUs));
  const figures = (us: number, name: string) => [
    formatCount(us),
    formatShare(us / (totalUs || 1)),
    escapeControls(name),
    bar(Math.min(1, us / (mostUs || 1))),
  ];
  const [titles, ...rows] = alignColumns(
    [
      ["Mark us", "Elapsed us", "Share", "Stage"],
      ...marks.map(({ name, timeUs, elapsedUs, failed }) => [
        formatCount(timeUs),
        ...figures(elapsedUs, failed ? `${name} (failed)` : name),
      ]),
      ...accumulated.map(({ name, totalUs }) => ["", ...figures(totalUs, name)]),
    ],
    "rrr",
  );
  return [
    `${formatDuration(totalUs)} up to ${marks.at(-1)?.name}. Elapsed is the time since the mark above.`,
    "",
    titles!,
    ...withAccumulated(rows, marks.length),
  ];
}

function diffTable({ totalUs, marks, accumulated, doubts = [] }: BootstageDiff): string[] {
  const deltas = [...marks.map((m) => m.elapsedUs), ...accumulated.map((a) => a.totalUs)];
  const mostUs = Math.max(1, ...deltas.map((us) => Math.abs(us?.delta ?? 0)));
  const figures = (us: MarkChange["elapsedUs"], name: string) => {
    if (!us) return ["", "", "", escapeControls(name)];
    const length = Math.round((BAR_WIDTH * Math.abs(us.delta)) / mostUs);
    const times = [us.before, us.after].map(formatCount);
    const bar = (us.delta > 0 ? "+" : "-").repeat(length);
    return [...times, formatChange(us.delta, formatCount), escapeControls(name), bar];
  };
  const [titles, ...rows] = alignColumns(
    [
      ["Mark us", "Before us", "After us", "Change", "Stage"],
      ...marks.map((mark) => [
        mark.afterUs === undefined ? "" : formatCount(mark.afterUs),
        ...figures(mark.elapsedUs, labelOf(mark)),
      ]),
      ...accumulated.map(({ name, totalUs }) => ["", ...figures(totalUs, name)]),
    ],
    "rrrr",
  );
  return [
    `Time: ${describeChange(totalUs, formatDuration)}`,
    ...doubts.map(({ message }) => `Doubt: ${message}`),
    "Before and After are the time since the last mark above that both boots have.",
    "",
    titles!,
    ...withAccumulated(rows, marks.length),
  ];
}

function labelOf({ name, beforeUs, afterUs }: MarkChange): string {
  if (beforeUs === undefined) return `${name} (new)`;
  return afterUs === undefined ? `${name} (gone)` : name;
}

function withAccumulated(rows: readonly string[], markCount: number): readonly string[] {
  if (rows.length === markCount) return rows;
  return [...rows.slice(0, markCount), "", "Accumulated time:", ...rows.slice(markCount)];
}

function bar(fraction: number): string {
  const eighths = Math.round(8 * BAR_WIDTH * fraction);
  return "█".repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

function bootCsv({ marks, accumulated }: Bootstage): string {
  return csvText(
    ["kind", "name", "timeUs", "elapsedUs"],
    [
      ...marks.map(({ failed, ...mark }) => ({ kind: failed ? "failure" : "mark", ...mark })),
      ...accumulated.map(({ name, totalUs }) => {
        return { kind: "accumulated", name, timeUs: "", elapsedUs: totalUs };
      }),
    ],
  );
}

function diffCsv({ marks, accumulated }: BootstageDiff): string {
  const row = (kind: string, { name, beforeUs, afterUs, elapsedUs }: MarkChange) => ({
    kind,
    name,
    timeUsBefore: beforeUs ?? "",
    timeUsAfter: afterUs ?? "",
    elapsedUsBefore: elapsedUs?.before ?? "",
    elapsedUsAfter: elapsedUs?.after ?? "",
    elapsedUsDelta: elapsedUs?.delta ?? "",
  });
  const times = ["timeUsBefore", "timeUsAfter"] as const;
  return csvText(
    ["kind", "name", ...times, "elapsedUsBefore", "elapsedUsAfter", "elapsedUsDelta"],
    [
      ...marks.map((mark) => row("mark", mark)),
      ...accumulated.map(({ name, totalUs }) => row("accumulated", { name, elapsedUs: totalUs })),
    ],
  );
}
