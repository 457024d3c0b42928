import { findAll } from "./c/find-all";
import { onOneLine, parseString, splitItems } from "./c/initializer";
import type { MatchEntry } from "./driver-index";

/** The entries of a `struct udevice_id` array. One with no literal compatible string is a gap. */
type MatchTable = readonly (MatchEntry | undefined)[];

export interface TableAt {
  readonly line: number;
  readonly entries: MatchTable;
}

/** The tables of a file by name. The branches of an `#if` may each define one. */
export type Tables = ReadonlyMap<string, readonly TableAt[]>;

/** Reads a table from the code after its opening brace. */
export function parseMatchTable(body: string): MatchTable {
  const entries: (MatchEntry | undefined)[] = [];
  // Going by the braces also finds the entries inside a macro such as `CONFIG_IS_ENABLED()`.
  for (let open = body.indexOf("{"); open !== -1; ) {
    const { items, end } = splitItems(body, open + 1);
    entries.push(parseEntry(items));
    open = body.indexOf("{", end);
  }
  return entries;
}

function parseEntry(items: readonly string[]): MatchEntry | undefined {
  let compatible: string | undefined;
  let data: Pick<MatchEntry, "data" | "dataByPosition"> | undefined;
  let next = "compatible";
  for (const item of items) {
    const designator = /^\.\s*(\w+)\s*=/.exec(item);
    const value = item.slice(designator?.[0].length ?? 0);
    if ((designator?.[1] ?? next) === "compatible") compatible = parseString(value);
    else if (designator) data = { data: onOneLine(value) };
    else data = { data: onOneLine(value), dataByPosition: true };
    next = "data";
  }
  return compatible ? { compatible, ...data } : undefined;
}

/**
 * The entries that the value of `.of_match` points at: `ids`, `ids + 1` or `&ids[1]`, also inside a
 * macro such as `of_match_ptr()`. A null pointer is the same as no `.of_match`.
 */
export function resolveMatches(
  value: string,
  tables: Tables,
  line: number,
): MatchEntry[] | undefined {
  if (value === "NULL" || value === "0") return undefined;
  for (const { 1: name, 2: offset } of findAll(/(\w+)[\s)]*(?:[+[]\s*(\d+))?/g, value)) {
    const named = tables.get(name!) ?? [];
    const table = (named.findLast((one) => one.line <= line) ?? named[0])?.entries;
    if (table) return table.slice(Number(offset ?? 0)).filter((entry) => entry !== undefined);
  }
  return [];
}
