import { compareText } from "@ub/text";
import type { Trace } from "@ub/trace-format";
import type { SummaryPart, SummaryRow } from "./summary";

/** What is added up for one function. */
export interface Sum {
  readonly func: number;
  calls: number;
  totalUs: number;
  longestUs: number;
  fromUs: number;
  toUs: number;
}

/** Adds up calls by function. */
export class Tally {
  private readonly byFunction = new Map<number, Sum>();

  sums(): Sum[] {
    return [...this.byFunction.values()];
  }

  /** Adds `costUs` of a call. `calls` is 0 where a thread goes on with one. */
  add(
    func: number,
    calls: number,
    fromUs: number,
    toUs: number,
    costUs: number = toUs - fromUs,
  ): void {
    let sum = this.byFunction.get(func);
    if (!sum) {
      sum = { func, calls: 0, totalUs: 0, longestUs: -1, fromUs, toUs };
      this.byFunction.set(func, sum);
    }
    sum.calls += calls;
    sum.totalUs += costUs;
    if (costUs <= sum.longestUs) return;
    sum.longestUs = costUs;
    sum.fromUs = fromUs;
    sum.toUs = toUs;
  }
}

/** What all the parts of one summary share. */
export interface Whole {
  readonly trace: Trace;
  readonly totalUs: number;
  readonly top: number;
}

/** Makes a part of the sums that took time. Functions that share a name share a row, as in a report. */
export function partOf<More extends object>(
  { trace, totalUs, top }: Whole,
  sums: readonly Sum[],
  more: (functions: number[]) => More,
): SummaryPart<SummaryRow & More> | undefined {
  const byName = new Map<string, Sum[]>();
  for (const sum of sums.filter((one) => one.totalUs > 0)) {
    const name = trace.names[sum.func]!;
    byName.set(name, [...(byName.get(name) ?? []), sum]);
  }
  const rows = Array.from(byName, ([name, alike]) => {
    const { fromUs, toUs } = alike.reduce((a, b) => (b.longestUs > a.longestUs ? b : a));
    return {
      name,
      calls: trace.sampling ? 0 : sumOf(alike, "calls"),
      totalUs: sumOf(alike, "totalUs"),
      share: sumOf(alike, "totalUs") / totalUs,
      longest: { fromUs: fromUs - trace.startUs, toUs: toUs - trace.startUs },
      ...more(alike.map(({ func }) => func)),
    };
  }).sort((a, b) => b.totalUs - a.totalUs || compareText(a.name, b.name));
  if (rows.length === 0) return undefined;
  return { totalUs: sumOf(rows, "totalUs"), count: rows.length, rows: rows.slice(0, top) };
}

export function sumOf<Key extends string>(
  rows: readonly Readonly<Record<Key, number>>[],
  key: Key,
): number {
  return rows.reduce((sum, row) => sum + row[key], 0);
}
