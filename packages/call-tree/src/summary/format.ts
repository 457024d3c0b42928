import {
  alignColumns,
  checkOptions,
  checkShape,
  choiceArgument,
  countOf,
  escapeControls,
  formatDuration,
  formatShare,
  plainName,
  stringsArgument,
} from "@ub/text";
import { describeOverhead } from "@ub/trace-format";
import { joinLines, jsonText } from "../tables";
import type { StageRow, Summary, SummaryPart, SummaryRow } from "./summary";
import { U_BOOT } from "./u-boot";

/** Options of {@link formatSummary}. */
export interface FormatSummaryOptions {
  /** What the suggested commands need to read the same trace, such as `["-t", "boot.trace"]`. */
  readonly traceArguments?: readonly string[] | undefined;
}

type Command = (name: string, ...words: string[]) => string;

/** Writes a summary. As text, each part ends with the command that digs further. */
export function formatSummary(
  summary: Summary,
  format: "text" | "json" = "text",
  options: FormatSummaryOptions = {},
): string {
  checkShape("summary", summary, "a Summary from buildSummary", ["totalUs", "missing"]);
  const form = choiceArgument("format", format, ["text", "json"]);
  checkOptions(options);
  const given = stringsArgument("traceArguments", options.traceArguments);
  if (form === "json") return jsonText(summary);

  const command: Command = (name, ...words) =>
    `  $ ${["proftool", name, ...words, ...given].map(shellWord).join(" ")}`;
  const { totalUs, calls, overhead, sampling } = summary;
  const less = overhead?.removed ? ", as estimated without tracing" : "";
  const count = sampling
    ? `, estimated from ${countOf(sampling.samples, "sample")}`
    : ` in ${countOf(calls, "call")}`;
  const sections = [
    [`${formatDuration(totalUs)}${count}${less}`],
    ...costSections(summary, command),
    overheadLines(summary, command),
    missingLines(summary, command),
  ].filter((lines) => lines.length > 0);
  return sections.map((lines) => joinLines(lines.map(escapeControls))).join("\n");
}

function costSections(summary: Summary, command: Command): string[][] {
  function section<Row extends { totalUs: number; share: number }>(
    title: string,
    part: SummaryPart<Row> | undefined,
    cells: (row: Row) => string[],
    dig: (costliest: Row) => string,
  ): string[] {
    if (!part || part.rows.length === 0) return [];
    const { rows, count, totalUs } = part;
    const cut = rows.length < count ? `; the top ${rows.length} of ${count}` : "";
    const table = rows.map((row) => [
      formatDuration(row.totalUs).padStart(9),
      formatShare(row.share).padStart(6),
      ...cells(row).map(escapeControls),
    ]);
    return [
      `${title}: ${formatDuration(totalUs)}, ${formatShare(totalUs / summary.totalUs)}${cut}`,
      ...alignColumns(table),
      dig(rows.reduce((a, b) => (b.totalUs > a.totalUs ? b : a))),
    ];
  }
  const named = ({ name, calls }: SummaryRow) => [name, calls > 1 ? countOf(calls, "call") : ""];
  const below = ({ name }: SummaryRow) => command("report", "--tree", "--focus", name);
  const during = ({ fromUs, toUs }: StageRow) =>
    command("report", "--tree", "--from", `${fromUs}us`, "--to", `${toUs}us`);
  const stage = ({ from, to }: StageRow) => [`${from ?? "the start"} to ${to ?? "the end"}`];
  return [
    section("Stages", summary.stages, stage, during),
    section("Initcalls", summary.initcalls, named, below),
    section("Steps", summary.steps, named, below),
    section("Commands", summary.commands, named, below),
    section(
      "Drivers, each less the devices that it probed",
      summary.drivers,
      ({ name, calls, probeUs, totalUs }) => {
        const isElsewhere = probeUs > 0 && probeUs < totalUs / 2;
        const notes = [
          calls > 1 && countOf(calls, "probe"),
          isElsewhere && `the function itself takes ${formatDuration(probeUs)}`,
        ];
        const label = plainName(name) === U_BOOT.probe ? "(with no function of their own)" : name;
        return [label, notes.filter(Boolean).join("; ")];
      },
      ({ name, probeUs, totalUs, longest }) =>
        probeUs >= totalUs / 2
          ? command("report", "--tree", "--focus", name)
          : command(
              "report",
              "--tree",
              "--from",
              `${longest.fromUs}us`,
              "--to",
              `${longest.toUs}us`,
            ),
    ),
    section(
      "Delays and polling loops",
      summary.waits,
      ({ name, calls, kind, through }) => {
        const how = kind === "delay" ? `in ${through}` : `polls ${through}`;
        const often = calls > 1 ? `, in ${countOf(calls, "call")}` : "";
        return [name, `${through === name ? `${kind}s` : how}${often}`];
      },
      ({ name }) => command("report", "--callers", name),
    ),
  ];
}

function overheadLines({ overhead }: Summary, command: Command): string[] {
  if (!overhead) return [];
  const { totalUs, share, removed } = overhead;
  const size = `about ${formatDuration(totalUs)}, ${formatShare(share)}`;
  const cost = describeOverhead(overhead);
  return removed
    ? [`Tracing overhead, taken out above: ${size} of the trace (${cost})`]
    : [`Tracing overhead: ${size} (${cost})`, command("summary", "--overhead", "auto")];
}

function missingLines({ missing }: Summary, command: Command): string[] {
  if (missing.length === 0) return [];
  const lines = missing.map(({ message, fix }) => `  The trace ${message}; ${fix}.`);
  return ["Missing:", ...lines, command("stats")];
}

/** The commands are there to be pasted, and a name may hold anything. */
function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
