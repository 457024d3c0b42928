import {
  alignColumns,
  checkOptions,
  checkShape,
  choiceArgument,
  countOf,
  escapeControls,
  formatChange,
  formatCount,
  formatShare,
  numberOption,
  stringsArgument,
} from "@ub/text";
import type { SizeChange, SizeDiff } from "./compare";
import {
  checkSize,
  GROUPINGS,
  groupSize,
  REST_ROWS,
  type SizeGrouping,
  type SizeRow,
} from "./rows";
import type { PhaseSize, PlatdataEstimate, Removable, SizeLimit } from "./types";

/** Options of {@link formatSizeTable} and {@link formatSizeDiff}. */
export interface FormatSizeOptions {
  /** The tables to show. By default those by subsystem, driver and node. */
  readonly by?: SizeGrouping | readonly SizeGrouping[] | undefined;
  /** The most rows in each, 12 by default. One more row holds the rest. */
  readonly top?: number | undefined;
}

const KINDS = ["code", "constants", "data", "tree", "padding", "bss"] as const;
const COUNTS: Readonly<Record<SizeLimit["counts"], string>> = {
  program: "program",
  image: "whole image",
  bss: "BSS",
  footprint: "program and BSS",
};
const REASONS = {
  disabled: "disabled",
  "no-driver": "no driver",
  unnamed: "no built source names it",
  unlinked: "no code in the image names it",
} as const;
const MAX_CALLS = 3;

/** Writes what fills a phase as text: its room, its tables, what could go, and what of-platdata would save. */
export function formatSizeTable(size: PhaseSize, options: FormatSizeOptions = {}): string {
  checkSize("size", size);
  const { groupings, top } = readOptions(options);
  const name = size.phase.toUpperCase();
  const heading =
    size.covers === "tree"
      ? [`${name}: ${countOf(size.bytes, "byte")} of devicetree. The program is not counted.`]
      : [`${name}: ${countOf(size.bytes, "byte")}, and ${formatCount(size.bssBytes)} of BSS`];
  return joinBlocks([
    heading,
    size.covers === "image" ? listLimits(size.limits) : [],
    ...groupings.map((by) => listRows(size, by, top)),
    listRemovable(size.removable, top),
    size.platdata ? listPlatdata(size.platdata) : [],
  ]);
}

/** Writes how a phase differs between two builds as text. */
export function formatSizeDiff(diff: SizeDiff, options: FormatSizeOptions = {}): string {
  checkShape("diff", diff, "a SizeDiff, from compareSizes", ["phase", "bytes", "bssBytes", "by"]);
  const { groupings, top } = readOptions(options);
  const cells = ({ before, after, delta }: SizeChange) => [
    formatCount(before),
    formatCount(after),
    formatChange(delta, formatCount),
  ];
  const heads = ["before", "after", "change"];
  const totals = Object.entries({ image: diff.bytes, BSS: diff.bssBytes, room: diff.room }).flatMap(
    ([name, change]) => (change ? [[...cells(change), name]] : []),
  );
  const tables = groupings.map((by) => {
    const rows = cut(diff.by[by], top, (rest, name) => ({
      name,
      before: total(rest, "before"),
      after: total(rest, "after"),
      delta: total(rest, "delta"),
    }));
    if (rows.every(({ name }) => REST_ROWS.has(name))) return [];
    return table([[...heads, by], ...rows.map((row) => [...cells(row), row.name])], "rrrl");
  });
  return joinBlocks([table([[...heads, diff.phase.toUpperCase()], ...totals], "rrrl"), ...tables]);
}

function readOptions(options: FormatSizeOptions) {
  checkOptions(options);
  const given = stringsArgument("by", options.by).map((by) => choiceArgument("by", by, GROUPINGS));
  const top = numberOption("top", options.top, { least: 1, whole: true }) ?? 12;
  return { groupings: given.length > 0 ? given : GROUPINGS.slice(0, 3), top };
}

function listLimits(limits: readonly SizeLimit[]): string[] {
  if (limits.length === 0) return ["The build sets no limit on its size."];
  const rows = limits.map(({ name, counts, enforced, limit, used, room }) => [
    ...[room, used, limit].map(formatCount),
    `${name}: ${COUNTS[counts]}${enforced ? "" : ", which the build does not check"}`,
  ]);
  return table([["room", "used", "limit", ""], ...rows], "rrrl");
}

function listRows(size: PhaseSize, by: SizeGrouping, top: number): string[] {
  const all = groupSize(size, by);
  const named = all.filter(({ name }) => !REST_ROWS.has(name));
  if (named.length === 0) return [];
  const join = (rows: readonly SizeRow[], name: string) =>
    ({
      name,
      ...Object.fromEntries(["bytes" as const, ...KINDS].map((key) => [key, total(rows, key)])),
    }) as SizeRow;
  const rows = [
    ...cut(named, top, join),
    ...all.filter(({ name }) => REST_ROWS.has(name)),
    join(all, "total"),
  ];
  const used = KINDS.filter((kind) => total(named, kind) > 0);
  const kinds = used.length > 1 ? KINDS.filter((kind) => total(all, kind) > 0) : [];
  const cells = rows.map((row) => [
    formatCount(row.bytes),
    formatShare(row.bytes / size.bytes || 0),
    ...kinds.map((kind) => (row[kind] ? formatCount(row[kind]) : "")),
    row.name,
  ]);
  return table([["bytes", "share", ...kinds, by], ...cells], "r".repeat(2 + kinds.length));
}

function listRemovable({ bytes, nodes, properties }: Removable, top: number): string[] {
  const items = [
    ...nodes.map(({ path, reason, bytes }) => ({
      bytes,
      name: path,
      why: REASONS[reason] as string,
    })),
    ...properties.map(({ name, reason, nodes, bytes }) => ({
      bytes,
      name: `${name}, in ${countOf(nodes, "node")}`,
      why: REASONS[reason] as string,
    })),
  ].sort((a, b) => b.bytes - a.bytes);
  if (items.length === 0) return [];
  const rows = cut(items, top, (rest, name) => ({ name, bytes: total(rest, "bytes"), why: "" }));
  const names = bytes - total(items, "bytes");
  if (names > 0) rows.push({ bytes: names, name: "(their property names)", why: "" });
  return [
    `What could go: ${countOf(bytes, "byte")}. This is inferred, so boot the result.`,
    ...table(
      rows.map((row) => [formatCount(row.bytes), row.name, row.why]),
      "rll",
    ),
  ];
}

function listPlatdata({
  savedBytes,
  treeBytes,
  codeBytes,
  addedBytes,
  notReady,
}: PlatdataEstimate): string[] {
  const about = (bytes: number) => formatCount(Math.round(Math.abs(bytes) / 100) * 100);
  const rows = notReady.flatMap(({ driver, file, reads, aliases }) => {
    const more = reads.length > MAX_CALLS ? ` and ${reads.length - MAX_CALLS} more` : "";
    const calls = reads.length > 0 ? [`calls ${reads.slice(0, MAX_CALLS).join(", ")}${more}`] : [];
    const needs = [...calls, ...aliases.map((alias) => `needs ${alias}`)];
    return [`  ${driver}, in ${file}`, ...needs.map((need) => `    ${need}`)];
  });
  return [
    `of-platdata would ${savedBytes < 0 ? "cost" : "save"} about ${about(savedBytes)} bytes, by estimate:`,
    `${about(treeBytes)} of devicetree and ${about(codeBytes)} of code, less ${about(addedBytes)} that it adds.`,
    notReady.length > 0
      ? `Not ready for it: ${countOf(notReady.length, "driver")}`
      : "Its drivers look ready for it.",
    ...rows.map(escapeControls),
  ];
}

/** The first rows, and one for all the others. */
function cut<Row>(
  rows: readonly Row[],
  top: number,
  join: (rest: readonly Row[], name: string) => Row,
): Row[] {
  const rest = rows.slice(top);
  return rest.length > 1
    ? [...rows.slice(0, top), join(rest, `(${formatCount(rest.length)} more)`)]
    : [...rows];
}

function total<Key extends string>(
  rows: readonly Readonly<Record<Key, number>>[],
  key: Key,
): number {
  return rows.reduce((sum, row) => sum + row[key], 0);
}

function table(rows: readonly (readonly string[])[], align: string): string[] {
  return alignColumns(
    rows.map((row) => row.map(escapeControls)),
    align,
  );
}

function joinBlocks(blocks: readonly (readonly string[])[]): string {
  return blocks.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
}
