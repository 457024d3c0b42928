// Compares sides that have several runs each. A figure's value for a side is its mean.
import type { Change, FunctionChange } from "./change";
import { falseAlarmRate, findClear, type Samples } from "./permutation";
import type { FunctionFigures, Report } from "./report";

/** How a comparison of several runs was judged. */
export interface Noise {
  readonly beforeRuns: number;
  readonly afterRuns: number;
  /**
   * The chance that noise alone shows the whole as grown, and again that it shows some function so.
   * It is absent if the runs are too few to tell.
   */
  readonly falseAlarmRate?: number | undefined;
  /** The part of the whole's change that stands clear of the noise. `checkGrowth` judges this. */
  readonly clearUs: number;
}

/** The figures of all runs, compared. */
export interface Comparison {
  readonly totalUs: Change;
  readonly calls: Change;
  readonly functions: FunctionChange[];
  readonly noise?: Noise;
}

/** The least error of a time, which is one tick of the clock, and of a count, which is exact. */
const FLOORS = { us: 1, calls: 0.01 };

export function compareRuns(before: readonly Report[], after: readonly Report[]): Comparison {
  const runs = [...before, ...after];
  const tables = runs.map(({ functions }) => sumByName(functions));
  const names = [...new Set(tables.flatMap((table) => [...table.keys()]))];
  const samplesOf = (key: keyof Figures) =>
    names.map((name) => tables.map((table) => table.get(name)?.[key] ?? 0));
  const compare = (floor: number, figures: Samples[]) =>
    compareFigures(figures, before.length, floor);
  // The whole is tested alone: among hundreds of figures, an even slowing would not stand out.
  const totalUs = compare(FLOORS.us, [runs.map((run) => run.totalUs)])[0]!;
  const calls = compare(FLOORS.calls, [runs.map((run) => run.calls)])[0]!;
  const times = compare(FLOORS.us, [...samplesOf("selfUs"), ...samplesOf("totalUs")]);
  const counts = compare(FLOORS.calls, samplesOf("calls"));
  const functions = names.map((name, i) => {
    return { name, calls: counts[i]!, selfUs: times[i]!, totalUs: times[names.length + i]! };
  });
  if (runs.length === 2) return { totalUs, calls, functions };
  const rate = falseAlarmRate(before.length, after.length);
  const noise = {
    beforeRuns: before.length,
    afterRuns: after.length,
    ...(rate !== undefined && { falseAlarmRate: rate }),
    clearUs: clearChange(totalUs, functions),
  };
  return { totalUs, calls, functions, noise };
}

function compareFigures(figures: readonly Samples[], beforeRuns: number, floor: number): Change[] {
  if (figures[0]?.length === 2) return figures.map(([before, after]) => change(before!, after!));
  const clear = findClear(figures, beforeRuns, floor);
  return figures.map((samples, i) => {
    const [before, after] = [samples.slice(0, beforeRuns), samples.slice(beforeRuns)];
    const spread = { before: rangeOf(before), after: rangeOf(after) };
    return { ...change(meanOf(before), meanOf(after)), spread, clear: clear[i]! };
  });
}

function change(before: number, after: number): Change {
  return { before, after, delta: after - before };
}

function meanOf(samples: Samples): number {
  return Math.round(samples.reduce((sum, value) => sum + value, 0) / samples.length);
}

function rangeOf(samples: Samples): [number, number] {
  return [Math.min(...samples), Math.max(...samples)];
}

/** A delay in a steady function is plain to see even when the whole is too noisy to show it. */
function clearChange(whole: Change, functions: readonly FunctionChange[]): number {
  if (whole.clear) return whole.delta;
  const clearUs = ({ clear, delta }: Change) => (clear ? delta : 0);
  // Own times add up. Total times nest, so only the largest each way counts; they show a change
  // whose own time lands in functions that are noisy for other reasons, as a delay's does.
  let [ownUs, grewUs, shrankUs] = [0, 0, 0];
  for (const { selfUs, totalUs } of functions) {
    ownUs += clearUs(selfUs);
    grewUs = Math.max(grewUs, clearUs(totalUs));
    shrankUs = Math.min(shrankUs, clearUs(totalUs));
  }
  const nestedUs = grewUs + shrankUs;
  const partsUs = Math.abs(nestedUs) > Math.abs(ownUs) ? nestedUs : ownUs;
  // Work that only moved may be clear at just one end. The whole bounds what can have changed.
  const { before, after } = whole.spread!;
  const [leastUs, mostUs] = [after[0] - before[1], after[1] - before[0]];
  return Math.max(Math.min(0, leastUs), Math.min(partsUs, Math.max(0, mostUs)));
}

type Figures = Pick<FunctionFigures, "calls" | "selfUs" | "totalUs">;

/** A stored report may have rows of one name for several files, and files move between builds. */
function sumByName(rows: readonly FunctionFigures[]): Map<string, Figures> {
  const sums = new Map<string, Figures>();
  for (const { name, calls, selfUs, totalUs } of rows) {
    const sum = sums.get(name) ?? { calls: 0, selfUs: 0, totalUs: 0 };
    sums.set(name, {
      calls: sum.calls + calls,
      selfUs: sum.selfUs + selfUs,
      totalUs: sum.totalUs + totalUs,
    });
  }
  return sums;
}
