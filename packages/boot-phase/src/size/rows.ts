import { checkShape, choiceArgument, compareText } from "@ub/text";
import type { PartKind, PhaseSize, SizePart } from "./types";

/** What the rows of a table are. */
export type SizeGrouping = "subsystem" | "driver" | "node" | "file" | "symbol";

/** The parts that have one name. `bytes` is the sum of the kinds, without `bss`. */
export interface SizeRow extends Readonly<Record<PartKind, number>> {
  readonly name: string;
  readonly bytes: number;
}

export const GROUPINGS: readonly SizeGrouping[] = ["subsystem", "driver", "node", "file", "symbol"];

/** The rows that hold whatever a grouping has no name for. */
export const REST_ROWS: ReadonlySet<string> = new Set(["(not a driver)", "(not the devicetree)"]);

const NAMES: Readonly<Record<SizeGrouping, (part: SizePart) => string>> = {
  subsystem: ({ subsystem }) => subsystem,
  driver: ({ driver }) => driver ?? "(not a driver)",
  node: ({ kind, name, node, file }) =>
    node ?? (kind !== "tree" ? "(not the devicetree)" : file ? "(shared data)" : name),
  file: ({ file, subsystem }) => file ?? subsystem,
  symbol: ({ name, file }) => (file === undefined ? name : `${name} in ${file}`),
};

/** Adds a phase's parts up by one of their fields, the largest first. The rows add up to the image. */
export function groupSize(size: PhaseSize, by: SizeGrouping): SizeRow[] {
  checkSize("size", size);
  const nameOf = NAMES[choiceArgument("by", by, GROUPINGS)];
  const rows = new Map<string, { -readonly [Key in keyof SizeRow]: SizeRow[Key] }>();
  const zeros = { bytes: 0, code: 0, constants: 0, data: 0, tree: 0, padding: 0, bss: 0 };
  for (const part of size.parts) {
    const name = nameOf(part);
    const row = rows.get(name) ?? { name, ...zeros };
    rows.set(name, row);
    row[part.kind] += part.bytes;
    if (part.kind !== "bss") row.bytes += part.bytes;
  }
  return [...rows.values()].sort((a, b) => b.bytes - a.bytes || compareText(a.name, b.name));
}

export function checkSize(name: string, size: unknown): void {
  checkShape(name, size, "a PhaseSize", ["phase", "bytes", "parts", "limits", "removable"]);
}
