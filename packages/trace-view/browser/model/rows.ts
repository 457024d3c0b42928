import { firstWhere, NONE, type Range, type Spans } from "./spans";

/** Spans by depth, so that what is in view is found without a look at the rest. */
export class Rows {
  readonly count: number;
  private readonly offsets: Int32Array;
  private readonly sorted: Int32Array;

  /** `members` are from left to right. */
  constructor(
    readonly spans: Spans,
    readonly members: Int32Array = spans.order,
  ) {
    const { depths } = spans;
    let count = 0;
    for (let i = 0; i < members.length; i++) count = Math.max(count, depths[members[i]!]! + 1);
    const next = new Int32Array(count + 1);
    for (let i = 0; i < members.length; i++) next[depths[members[i]!]! + 1]!++;
    for (let depth = 0; depth < count; depth++) next[depth + 1]! += next[depth]!;
    this.count = count;
    this.offsets = next.slice();
    this.sorted = new Int32Array(members.length);
    for (let i = 0; i < members.length; i++)
      this.sorted[next[depths[members[i]!]!]!++] = members[i]!;
  }

  /** Visits a row's spans in a range. Of those within one step of `grain`, only the first is visited. */
  visit(depth: number, [from, to]: Range, grain: number, visitor: (span: number) => void): void {
    const { starts, ends } = this.spans;
    const row = this.row(depth);
    let reached = from;
    const isNew = (i: number) => ends[row[i]!]! > reached;
    for (let i = firstWhere(row.length, isNew); i < row.length; ) {
      const span = row[i]!;
      if (starts[span]! >= to) return;
      visitor(span);
      reached = Math.max(
        ends[span]!,
        from + grain * (Math.floor((starts[span]! - from) / grain) + 1),
      );
      i = firstWhere(row.length, isNew, i + 1);
    }
  }

  /** The span at a time, or else one within `slack` of it. */
  at(depth: number, time: number, slack: number): number {
    const { starts, ends } = this.spans;
    const row = this.row(depth);
    const i = firstWhere(row.length, (at) => ends[row[at]!]! > time);
    const after = i < row.length ? starts[row[i]!]! - time : Infinity;
    const before = i > 0 ? time - ends[row[i - 1]!]! : Infinity;
    if (Math.min(before, after) > slack) return NONE;
    return row[after <= before ? i : i - 1]!;
  }

  /** The span to the left (-1) or right (1) of one, in its row. */
  beside(span: number, step: number): number {
    const row = this.row(this.spans.depths[span]!);
    return row[row.indexOf(span) + step] ?? NONE;
  }

  private row(depth: number): Int32Array {
    const isThere = depth >= 0 && depth < this.count;
    return isThere
      ? this.sorted.subarray(this.offsets[depth], this.offsets[depth + 1])
      : new Int32Array();
  }
}
