/** One figure in two runs. For a side of several runs it is their mean, rounded. */
export interface Change {
  readonly before: number;
  readonly after: number;
  /** `after - before`. */
  readonly delta: number;
  /** With several runs: the least and the most on each side. */
  readonly spread?: Readonly<Record<"before" | "after", readonly [number, number]>> | undefined;
  /** With several runs: whether the change stands clear of the noise. */
  readonly clear?: boolean | undefined;
}

/** One function in two runs. In a run that never called it, its figures are 0. */
export interface FunctionChange {
  readonly name: string;
  readonly calls: Change;
  readonly selfUs: Change;
  readonly totalUs: Change;
}
