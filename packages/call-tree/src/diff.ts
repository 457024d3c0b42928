import { checkOptions, checkShape, choiceArgument, compareText, numberOption } from "@ub/text";
import { type Doubt, findDoubts } from "./doubts";
import { checkReport, type FunctionFigures, type Report } from "./report";

/** One figure in two runs. */
export interface Change {
  readonly before: number;
  readonly after: number;
  /** `after - before`. */
  readonly delta: number;
}

/** One function in two runs. In a run that never called it, its figures are 0. */
export interface FunctionChange {
  readonly name: string;
  readonly calls: Change;
  readonly selfUs: Change;
  readonly totalUs: Change;
}

/** The figure whose change orders a comparison. */
export type DiffOrder = "self" | "total" | "calls";

/** What changed between two runs. It is plain data, and is its own JSON form. */
export interface Diff {
  readonly version: 1;
  readonly totalUs: Change;
  readonly calls: Change;
  readonly sort: DiffOrder;
  /** The largest change first, whether up or down. */
  readonly functions: readonly FunctionChange[];
  /** Why the traces may not cover the same work. It is there only if there is a reason. */
  readonly doubts?: readonly Doubt[] | undefined;
}

/** Options of {@link buildDiff}. */
export interface BuildDiffOptions {
  /** `self` by default. */
  readonly sort?: DiffOrder | undefined;
  /** Keep only this many of the functions that grew, and this many of those that shrank. */
  readonly top?: number | undefined;
}

/** Compares two whole reports. Functions are matched by name, so the builds may differ. */
export function buildDiff(before: Report, after: Report, options: BuildDiffOptions = {}): Diff {
  checkReport("before", before);
  checkReport("after", after);
  checkOptions(options);
  const sort = choiceArgument("sort", options.sort ?? "self", ["self", "total", "calls"]);
  const top = numberOption("top", options.top, { least: 0, whole: true });
  const [old, current] = [byName(before), byName(after)];
  const functions = [...new Set([...old.keys(), ...current.keys()])].map((name) => {
    const compare = (key: "calls" | "selfUs" | "totalUs") =>
      change(old.get(name)?.[key] ?? 0, current.get(name)?.[key] ?? 0);
    return {
      name,
      calls: compare("calls"),
      selfUs: compare("selfUs"),
      totalUs: compare("totalUs"),
    };
  });
  const size = (row: FunctionChange) => Math.abs(deltaOf(row, sort));
  functions.sort((a, b) => size(b) - size(a) || compareText(a.name, b.name));
  const doubts = findDoubts(before, after);
  return {
    version: 1,
    totalUs: change(before.totalUs, after.totalUs),
    calls: change(before.calls, after.calls),
    sort,
    functions: top === undefined ? functions : largest(functions, sort, top),
    ...(doubts.length > 0 && { doubts }),
  };
}

export function checkDiff(diff: Diff): void {
  checkShape("diff", diff, "a Diff from buildDiff", ["totalUs", "sort", "functions"]);
}

export function deltaOf(row: FunctionChange, order: DiffOrder): number {
  return { self: row.selfUs, total: row.totalUs, calls: row.calls }[order].delta;
}

function largest(rows: readonly FunctionChange[], order: DiffOrder, top: number): FunctionChange[] {
  const first = (sign: number) =>
    rows.filter((row) => Math.sign(deltaOf(row, order)) === sign).slice(0, top);
  const kept = new Set([...first(1), ...first(-1)]);
  return rows.filter((row) => kept.has(row));
}

function change(before: number, after: number): Change {
  return { before, after, delta: after - before };
}

function byName({ functions, functionCount }: Report): Map<string, FunctionFigures> {
  // The functions that were cut off would pass for new or removed ones.
  if (functions.length < functionCount) {
    throw new RangeError("A report that was cut short by `top` cannot be compared");
  }
  return new Map(functions.map((figures) => [figures.name, figures]));
}
