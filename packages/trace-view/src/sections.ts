import type { DriverRow, StageRow, Summary, SummaryPart, SummaryRow, WaitRow } from "@ub/call-tree";
import { countOf, escapeControls, formatDuration } from "@ub/text";
import type { Section, SectionRow } from "./data";

/** The parts of a summary, with their rows in words. */
export function sectionsOf(summary: Summary): Section[] {
  return [
    ...section("stages", summary.stages, stageRow),
    ...section("initcalls", summary.initcalls, callsRow),
    ...section("steps", summary.steps, callsRow),
    ...section("drivers", summary.drivers, driverRow),
    ...section("waits", summary.waits, waitRow),
    ...section("commands", summary.commands, callsRow),
  ];
}

function section<Row>(
  kind: Section["kind"],
  part: SummaryPart<Row> | undefined,
  convert: (row: Row) => SectionRow,
): Section[] {
  if (!part) return [];
  const rows = part.rows.map(convert).map(({ label, note, ...times }) => {
    return { label: escapeControls(label), note: escapeControls(note), ...times };
  });
  return [{ kind, totalUs: part.totalUs, rows }];
}

function stageRow({ from, to, totalUs, fromUs, toUs }: StageRow): SectionRow {
  return { label: from ?? "(start)", note: `to ${to ?? "the end"}`, totalUs, fromUs, toUs };
}

function rowOf({ name, totalUs, longest }: SummaryRow, ...notes: (string | false)[]): SectionRow {
  return { label: name, note: notes.filter(Boolean).join(", "), totalUs, ...longest };
}

function callsRow(row: SummaryRow): SectionRow {
  return rowOf(row, row.calls > 1 && countOf(row.calls, "call"));
}

function driverRow(row: DriverRow): SectionRow {
  const { calls, probeUs, totalUs } = row;
  const isElsewhere = probeUs > 0 && probeUs < totalUs / 2;
  const inside = isElsewhere && `${formatDuration(probeUs)} in that function`;
  return rowOf(row, calls > 1 && countOf(calls, "probe"), inside);
}

function waitRow(row: WaitRow): SectionRow {
  const { name, calls, kind, through } = row;
  const how = through === name ? `${kind}s` : `${kind === "delay" ? "in" : "polls"} ${through}`;
  return rowOf(row, how, calls > 1 && countOf(calls, "call"));
}
