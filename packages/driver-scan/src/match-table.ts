import { findAll } from "./c/find-all";
import { onOneLine, splitItems } from "./c/initializer";
import type { MatchEntry } from "./driver-index";

/** The entries of a `struct udevice_id` array. One with no literal compatible string is a gap. */
export type MatchTable = readonly (MatchEntry | undefined)[];

/** Reads a table from the code after its opening brace. */
export function parseMatchTable(body: string): MatchTable {
  // Cutting at the braces also finds the entries that follow a macro with no comma after it.
  return splitItems(body).map((item) => parseEntry(item.slice(item.indexOf("{") + 1)));
}

function parseEntry(body: string): MatchEntry | undefined {
  let compatible: string | undefined;
  let data: Pick<MatchEntry, "data" | "dataByPosition"> | undefined;
  let next = "compatible";
  for (const item of splitItems(body)) {
    const designator = /^\.\s*(\w+)\s*=/.exec(item);
    const value = item.slice(designator?.[0].length ?? 0);
    if ((designator?.[1] ?? next) === "compatible") compatible = parseString(value);
    else if (designator) data = { data: onOneLine(value) };
    else data = { data: onOneLine(value), dataByPosition: true };
    next = "data";
  }
  return compatible ? { compatible, ...data } : undefined;
}

/** Reads string literals that follow one another. Compatible strings need no escapes. */
function parseString(value: string): string | undefined {
  const joined = value.trim().replace(/"\s*"/g, "");
  return /^"[^"]*"$/.test(joined) ? joined.slice(1, -1) : undefined;
}

/**
 * The entries that the value of `.of_match` points at: `ids`, `ids + 1` or `&ids[1]`, also inside a
 * macro such as `of_match_ptr()`. A null pointer is the same as no `.of_match`.
 */
export function resolveMatches(
  value: string,
  findTable: (name: string) => MatchTable | undefined,
): MatchEntry[] | undefined {
  if (value === "NULL" || value === "0") return undefined;
  for (const { 1: name, 2: offset } of findAll(/(\w+)[\s)]*(?:[+[]\s*(\d+))?/g, value)) {
    const table = findTable(name!);
    if (table) return table.slice(Number(offset ?? 0)).filter((entry) => entry !== undefined);
  }
  return [];
}
