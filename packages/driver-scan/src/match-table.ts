import { findAll } from "./c/find-all";
import { onOneLine, parseString, splitItems } from "./c/initializer";
import type { Span } from "./c/live-code";
import type { MatchEntry } from "./driver-index";

/** The entries of a `struct udevice_id` array. One with no literal compatible string is a gap. */
type MatchTable = readonly (MatchEntry | undefined)[];

export interface TableAt {
  readonly line: number;
  readonly entries: MatchTable;
}

/** The tables of a file by name. The branches of an `#if` may each define one. */
export type Tables = ReadonlyMap<string, readonly TableAt[]>;

/** Reads a table from the code after its opening brace, of which some spans are under an `#if`. */
export function parseMatchTable(body: string, undecided: readonly Span[]): MatchTable {
  const entries: (MatchEntry | undefined)[] = [];
  const doubted = new Set<string>();
  // Going by the braces also finds the entries inside a macro such as `CONFIG_IS_ENABLED()`.
  for (let open = body.indexOf("{"); open !== -1; ) {
    const { items, end } = splitItems(body, open + 1);
    const entry = parseEntry(items);
    entries.push(entry);
    if (entry && undecided.some((span) => span.start < end && span.end > open)) {
      doubted.add(entry.compatible);
    }
    open = body.indexOf("{", end);
  }
  if (doubted.size === 0) return entries;
  const withData = new Set(entries.map((entry) => entry?.data && entry.compatible));
  return entries.map((entry) =>
    entry && doubted.has(entry.compatible) && withData.has(entry.compatible)
      ? { ...entry, conditional: true }
      : entry,
  );
}

function parseEntry(items: readonly string[]): MatchEntry | undefined {
  let compatible: string | undefined;
  let data: Pick<MatchEntry, "data" | "dataByPosition"> | undefined;
  let next = "compatible";
  for (const item of items.flatMap(splitBranches)) {
    const designator = /^\.\s*(\w+)\s*=/.exec(item);
    const value = item.slice(designator?.[0].length ?? 0);
    if ((designator?.[1] ?? next) === "compatible") compatible = parseString(value);
    else if (designator) data = { data: onOneLine(value) };
    else data = { data: onOneLine(value), dataByPosition: true };
    next = "data";
  }
  return compatible ? { compatible, ...data } : undefined;
}

/** The branches of an `#if` may each end an entry, and then no comma is between their members. */
function splitBranches(item: string): string[] {
  return item.includes("{") ? [item] : item.split(/\s(?=\.(?:data|compatible)\s*=)/);
}

/**
 * The entries of a driver, from the values that the branches of an `#if` give its `.of_match`. The
 * last table is kept, with a mark on each entry to which another gives other data.
 */
export function resolveMatches(
  values: readonly string[],
  tables: Tables,
  line: number,
): MatchEntry[] | undefined {
  const choices = values.flatMap((value) => listChoices(value, tables, line));
  const chosen = choices.pop();
  const rivals = choices.flat();
  return chosen?.map((entry) =>
    rivals.some(({ compatible, data }) => compatible === entry.compatible && data !== entry.data)
      ? { ...entry, conditional: true }
      : entry,
  );
}

/**
 * The tables that a value of `.of_match` may point at, the likeliest last: `ids`, `ids + 1` or
 * `&ids[1]`, also inside a macro such as `of_match_ptr()`. A null pointer is the same as no value.
 */
function listChoices(value: string, tables: Tables, line: number): MatchEntry[][] {
  if (value === "NULL" || value === "0") return [];
  for (const { 1: name, 2: offset } of findAll(/(\w+)[\s)]*(?:[+[]\s*(\d+))?/g, value)) {
    const named = tables.get(name!);
    if (!named) continue;
    const earlier = named.filter((one) => one.line <= line);
    return (earlier.length > 0 ? earlier : named.toReversed()).map(({ entries }) =>
      entries.slice(Number(offset ?? 0)).filter((entry) => entry !== undefined),
    );
  }
  return [[]];
}
