import type { Trace } from "@ub/trace-format";
import type { StageRow, SummaryPart } from "./summary";
import { sumOf, type Whole } from "./tally";

/** Divides the time of the outermost calls among the stages that bootstage's marks part. */
export class Stages {
  private readonly marks: NonNullable<Trace["marks"]>;
  /** One for the stage before each mark, and one for that after the last. */
  private readonly timesUs: number[];
  private stage = 0;

  constructor({ marks = [] }: Trace) {
    this.marks = marks.toSorted((a, b) => a.timeUs - b.timeUs);
    this.timesUs = Array(marks.length + 1).fill(0);
  }

  /** Takes each outermost call in turn. */
  add(fromUs: number, toUs: number): void {
    for (let atUs = fromUs; ; this.stage++) {
      const endUs = this.marks[this.stage]?.timeUs ?? Infinity;
      this.timesUs[this.stage]! += Math.max(0, Math.min(toUs, endUs) - atUs);
      if (toUs <= endUs) return;
      atUs = Math.max(atUs, endUs);
    }
  }

  part({ trace, totalUs, top }: Whole, endUs: number): SummaryPart<StageRow> | undefined {
    const { marks } = this;
    const within = (timeUs: number) => Math.max(0, Math.min(timeUs, endUs) - trace.startUs);
    const rows = this.timesUs
      .map((stageUs, i) => ({
        from: marks[i - 1]?.name ?? null,
        to: marks[i]?.name ?? null,
        fromUs: within(marks[i - 1]?.timeUs ?? 0),
        toUs: within(marks[i]?.timeUs ?? endUs),
        totalUs: stageUs,
        share: stageUs / totalUs,
      }))
      .filter((row) => row.totalUs > 0);
    if (marks.length === 0 || rows.length === 0) return undefined;
    const kept = new Set(rows.toSorted((a, b) => b.totalUs - a.totalUs).slice(0, top));
    const shown = rows.filter((row) => kept.has(row));
    return { totalUs: sumOf(rows, "totalUs"), count: rows.length, rows: shown };
  }
}
