/** Whether a condition holds; `undefined` when that cannot be told. */
export type Truth = boolean | undefined;

/** A condition that does not hold, in a Makefile or in C. */
export interface Obstacle {
  readonly file: string;
  readonly line: number;
  /** The condition as it is written. */
  readonly condition: string;
  /** The options to turn on for it to hold; empty if none would do. */
  readonly options: readonly string[];
}

export function not(a: Truth): Truth {
  return a === undefined ? undefined : !a;
}

export function and(a: Truth, b: Truth): Truth {
  return a === false || b === false ? false : a && b;
}

export function or(a: Truth, b: Truth): Truth {
  return not(and(not(a), not(b)));
}
