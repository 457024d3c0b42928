import {
  booleanOption,
  checkOptions,
  checkShape,
  choiceArgument,
  compareText,
  numberOption,
  stringArgument,
} from "@ub/text";
import { type Coverage, type Overhead, requireCalls, type Sampling } from "@ub/trace-format";
import { findCallers } from "./callers";
import { heaviestPaths, type PathFigures } from "./paths";
import { labelFunctions, type ReportGroup, type RowLabel } from "./rows";
import type { CallTree } from "./tree";

/** The figures of one function. Those that share a name are counted together, unless their files differ. */
export interface FunctionFigures extends RowLabel {
  readonly calls: number;
  /** The time in the function's own code. */
  readonly selfUs: number;
  /** The time in it and in all that it calls. A call inside another of its calls counts once. */
  readonly totalUs: number;
  /** `selfUs` as a fraction of the report's `totalUs`. */
  readonly selfShare: number;
  /** `totalUs` as a fraction of the report's. */
  readonly totalShare: number;
  /** `totalUs` over `calls`. */
  readonly meanUs: number;
  readonly longestUs: number;
}

/** Where the time of one run went. It is plain data, and is its own JSON form. */
export interface Report {
  readonly version: 1;
  /** The time during which some call was open: the sum of all own times. */
  readonly totalUs: number;
  readonly calls: number;
  /** How many functions were called. `functions` has fewer if `top` cut it short. */
  readonly functionCount: number;
  readonly functions: readonly FunctionFigures[];
  /** The heaviest paths, if they were asked for. Each is followed by those that it leads to. */
  readonly paths?: readonly PathFigures[] | undefined;
  /**
   * A function and its callers, if they were asked for: each is followed by its own callers. The
   * figures are those of the function, when it is reached by that chain.
   */
  readonly callers?: readonly PathFigures[] | undefined;
  /** It is there if `functions` has a row for each source file or directory, named by its path. */
  readonly by?: "file" | "dir" | undefined;
  /** What the trace lacks, and where it ends. Release 0.1.0 did not write it. */
  readonly coverage?: Coverage | undefined;
  /**
   * It is there if the trace is of samples. The times are then estimates, and every `calls`, `meanUs`
   * and `longestUs` is 0, and is left out when the report is written.
   */
  readonly sampling?: Sampling | undefined;
  /** It is there if the times are estimates of those without tracing. */
  readonly overhead?: Overhead | undefined;
}

/** A column to sort a report by. Names go up; figures go down. */
export type ReportOrder = "self" | "total" | "calls" | "mean" | "longest" | "name";

/** Options of {@link buildReport}. */
export interface BuildReportOptions {
  /** The order of the functions; `self` by default. */
  readonly sort?: ReportOrder | undefined;
  /** Keep only this many functions, and this many paths. */
  readonly top?: number | undefined;
  /** Also list the heaviest paths. */
  readonly paths?: boolean | undefined;
  /** Also list the callers of the function with this name. */
  readonly callers?: string | undefined;
  /** What `functions` has a row for; `function` by default. */
  readonly by?: ReportGroup | undefined;
}

interface Sums {
  readonly label: RowLabel;
  calls: number;
  selfUs: number;
  totalUs: number;
  meanUs: number;
  longestUs: number;
  /** Whether the stack being visited is inside a call of this function. */
  open: boolean;
}

const SORT_KEYS = {
  self: "selfUs",
  total: "totalUs",
  calls: "calls",
  mean: "meanUs",
  longest: "longestUs",
} as const;

const ORDERS = ["self", "total", "calls", "mean", "longest", "name"] as const;

/** Adds up a call tree by function. */
export function buildReport(tree: CallTree, options: BuildReportOptions = {}): Report {
  checkShape("tree", tree, "a CallTree from buildCallTree", ["names", "depths", "selfUs"]);
  checkOptions(options);
  const sort = choiceArgument("sort", options.sort ?? "self", ORDERS);
  const top = numberOption("top", options.top, { least: 0, whole: true }) ?? Infinity;
  const withPaths = booleanOption("paths", options.paths);
  const by = choiceArgument("by", options.by ?? "function", ["function", "name", "file", "dir"]);
  const callee = options.callers == null ? undefined : stringArgument("callers", options.callers);
  if (["calls", "mean", "longest"].includes(sort)) requireCalls(tree, `sorting by ${sort}`);
  const runUs = tree.selfUs.reduce((sum, us) => sum + us, 0);
  const shareOf = (us: number) => (runUs === 0 ? 0 : us / runUs);
  const rows = sumByRow(tree, by);
  // A window of time may hold only the later parts of a thread's call.
  for (const row of rows) row.meanUs = tree.sampling ? 0 : row.totalUs / Math.max(1, row.calls);
  rows.sort((a, b) => {
    const difference = sort === "name" ? 0 : b[SORT_KEYS[sort]] - a[SORT_KEYS[sort]];
    return difference || compareLabels(a.label, b.label);
  });
  const functions = rows.slice(0, top).map((row): FunctionFigures => {
    const { label, calls, selfUs, totalUs, meanUs, longestUs } = row;
    const shares = { selfShare: shareOf(selfUs), totalShare: shareOf(totalUs) };
    return { ...label, calls, selfUs, totalUs, ...shares, meanUs, longestUs };
  });
  return {
    version: 1,
    totalUs: runUs,
    calls: tree.calls.reduce((sum, calls) => sum + calls, 0),
    functionCount: rows.length,
    functions,
    ...(withPaths && { paths: heaviestPaths(tree, top, shareOf) }),
    ...(callee !== undefined && { callers: findCallers(tree, callee, top, shareOf) }),
    ...((by === "file" || by === "dir") && { by }),
    ...(tree.coverage && { coverage: tree.coverage }),
    ...(tree.overhead && { overhead: tree.overhead }),
    ...(tree.sampling && { sampling: tree.sampling }),
  };
}

export function checkReport(name: string, report: Report): void {
  checkShape(name, report, "a Report from buildReport", ["functionCount", "functions"]);
}

function compareLabels(a: RowLabel, b: RowLabel): number {
  return compareText(a.name, b.name) || compareText(a.file ?? "", b.file ?? "");
}

function sumByRow(tree: CallTree, by: ReportGroup): Sums[] {
  const labels = labelFunctions(tree, by);
  const rows = new Map<RowLabel, Sums>();
  const outermost: { sums: Sums; depth: number }[] = [];
  for (let stack = 0; stack < tree.depths.length; stack++) {
    const depth = tree.depths[stack]!;
    while ((outermost.at(-1)?.depth ?? -1) >= depth) outermost.pop()!.sums.open = false;
    const label = labels[tree.functions[stack]!]!;
    let sums = rows.get(label);
    if (!sums) {
      sums = { label, calls: 0, selfUs: 0, totalUs: 0, meanUs: 0, longestUs: 0, open: false };
      rows.set(label, sums);
    }
    sums.calls += tree.calls[stack]!;
    sums.selfUs += tree.selfUs[stack]!;
    sums.longestUs = Math.max(sums.longestUs, tree.longestUs[stack]!);
    if (sums.open) continue;
    sums.totalUs += tree.totalUs[stack]!;
    sums.open = true;
    outermost.push({ sums, depth });
  }
  return [...rows.values()];
}
