import { fail } from "@ub/diagnostics";
import {
  checkOptions,
  checkShape,
  choiceArgument,
  compareText,
  numberOption,
  refuseArgument,
} from "@ub/text";
import { requireCalls, type Sampling } from "@ub/trace-format";
import type { Change, FunctionChange } from "./change";
import { type Doubt, findDoubtsOfRuns } from "./doubts";
import { compareRuns, type Noise } from "./noise";
import { checkReport, type Report } from "./report";

/** The figure whose change orders a comparison. */
export type DiffOrder = "self" | "total" | "calls";

/** What changed between two runs. It is plain data, and is its own JSON form. */
export interface Diff {
  readonly version: 1;
  readonly totalUs: Change;
  readonly calls: Change;
  readonly sort: DiffOrder;
  /** The largest change first, whether up or down. With several runs, only those that are clear. */
  readonly functions: readonly FunctionChange[];
  /** Why the traces may not cover the same work. It is there only if there is a reason. */
  readonly doubts?: readonly Doubt[] | undefined;
  /** It is there only if a side has several runs. */
  readonly noise?: Noise | undefined;
  /** That of the first run that is of samples, if any is. Calls then mean nothing, and are not written. */
  readonly sampling?: Sampling | undefined;
  /** Whether the times of some run are estimates of those without tracing. */
  readonly lessOverhead?: true | undefined;
}

/** Options of {@link buildDiff}. */
export interface BuildDiffOptions {
  /** `self` by default. */
  readonly sort?: DiffOrder | undefined;
  /** Keep only this many of the functions that grew, and this many of those that shrank. */
  readonly top?: number | undefined;
}

/** Compares the whole reports of repeated runs, and keeps the changes that stand clear of noise. */
export function buildDiff(
  before: Report | readonly Report[],
  after: Report | readonly Report[],
  options?: BuildDiffOptions,
): Diff;
/** Compares two whole reports. Functions are matched by name, so the builds may differ. */
export function buildDiff(before: Report, after: Report, options?: BuildDiffOptions): Diff;
export function buildDiff(
  before: Report | readonly Report[],
  after: Report | readonly Report[],
  options: BuildDiffOptions = {},
): Diff {
  const [old, current] = [runsArgument("before", before), runsArgument("after", after)];
  checkOptions(options);
  const sort = choiceArgument("sort", options.sort ?? "self", ["self", "total", "calls"]);
  const top = numberOption("top", options.top, { least: 0, whole: true });
  if ([...old, ...current].some(({ by }) => by !== old[0]!.by)) {
    fail({
      code: "reports-differ",
      message: "the runs do not have the same kind of row: function, file or folder",
      fix: "write every report with the same --by, and compare a trace only with a report by function",
    });
  }
  const sampling = [...old, ...current].find((run) => run.sampling)?.sampling;
  if (sort === "calls") requireCalls({ sampling }, "sorting by calls");
  const { totalUs, calls, functions: all, noise } = compareRuns(old, current);
  const size = (row: FunctionChange) => Math.abs(deltaOf(row, sort));
  const functions = all
    .filter((row) => changeOf(row, sort).clear !== false)
    .sort((a, b) => size(b) - size(a) || compareText(a.name, b.name));
  const doubts = findDoubtsOfRuns(old, current);
  return {
    version: 1,
    totalUs,
    calls,
    sort,
    functions: top === undefined ? functions : largest(functions, sort, top),
    ...(doubts.length > 0 && { doubts }),
    ...(noise && { noise }),
    ...(sampling && { sampling }),
    ...([...old, ...current].some((run) => run.overhead) && { lessOverhead: true }),
  };
}

function runsArgument(name: string, value: Report | readonly Report[]): readonly Report[] {
  const isList = Array.isArray(value);
  const runs: readonly Report[] = isList ? value : [value];
  if (runs.length === 0) refuseArgument(name, "a Report, or a list of one or more", value);
  for (const [i, run] of runs.entries()) {
    checkReport(isList ? `${name}[${i}]` : name, run);
    // The functions that were cut off would pass for new or removed ones.
    if (run.functions.length < run.functionCount) {
      throw new RangeError("A report that was cut short by `top` cannot be compared");
    }
  }
  return runs;
}

export function checkDiff(diff: Diff): void {
  checkShape("diff", diff, "a Diff from buildDiff", ["totalUs", "sort", "functions"]);
}

export function changeOf(row: FunctionChange, order: DiffOrder): Change {
  return { self: row.selfUs, total: row.totalUs, calls: row.calls }[order];
}

export function deltaOf(row: FunctionChange, order: DiffOrder): number {
  return changeOf(row, order).delta;
}

function largest(rows: readonly FunctionChange[], order: DiffOrder, top: number): FunctionChange[] {
  const first = (sign: number) =>
    rows.filter((row) => Math.sign(deltaOf(row, order)) === sign).slice(0, top);
  const kept = new Set([...first(1), ...first(-1)]);
  return rows.filter((row) => kept.has(row));
}
