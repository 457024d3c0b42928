import { and, not, type Obstacle, or, type Truth } from "./truth";

/** Whether the build comes to some line, and if it does not, what stands in the way. */
export interface Reach {
  readonly reached: Truth;
  readonly obstacles: readonly Obstacle[];
}

/** A tested condition, and how to describe it should it stand in the way. */
export interface Test {
  readonly holds: Truth;
  readonly obstacle?: Obstacle | undefined;
}

/** More than any message needs; without a bound, deep nesting would take quadratic time. */
const MAX_OBSTACLES = 16;

export const ALWAYS: Reach = { reached: true, obstacles: [] };
export const MAYBE: Reach = { reached: undefined, obstacles: [] };

/** The reach of what needs both `outer` and `inner`. */
export function within(outer: Reach, inner: Reach): Reach {
  return {
    reached: and(outer.reached, inner.reached),
    obstacles: [...outer.obstacles, ...inner.obstacles].slice(0, MAX_OBSTACLES),
  };
}

/** The reach of what depends on one test. */
export function reachOf({ holds, obstacle }: Test): Reach {
  return { reached: holds, obstacles: holds === false && obstacle ? [obstacle] : [] };
}

function opposite({ holds, obstacle }: Test): Test {
  return {
    holds: not(holds),
    obstacle: obstacle && { ...obstacle, condition: `${obstacle.condition} ... else` },
  };
}

interface Chain {
  readonly outer: Reach;
  /** The tests of the branches so far, as one: whether any of them was taken. */
  readonly earlier: Test;
  readonly undecided: boolean;
}

/** Follows nested if, else-if and else branches, as both make and the C preprocessor have them. */
export class Branches {
  /** The reach of the current line. */
  current: Reach = ALWAYS;
  /** Whether a branch went on or ended that had not begun. */
  unbalanced = false;
  readonly #open: Chain[] = [];

  /** Whether the innermost open chain has had a test that cannot be told. */
  get isUndecided(): boolean {
    return this.#open.at(-1)?.undecided ?? false;
  }

  begin(test: Test): void {
    this.#open.push({ outer: this.current, earlier: test, undecided: test.holds === undefined });
    this.current = within(this.current, reachOf(test));
  }

  /** Starts an else-if branch, or without a test the else branch. */
  otherwise(test: Test = { holds: true }): void {
    const chain = this.end();
    if (!chain) return;
    const { outer, earlier } = chain;
    this.current = within(within(outer, reachOf(opposite(earlier))), reachOf(test));
    const { obstacle } = earlier.holds ? earlier : test;
    const undecided = chain.undecided || test.holds === undefined;
    this.#open.push({
      outer,
      earlier: { holds: or(earlier.holds, test.holds), obstacle },
      undecided,
    });
  }

  end(): Chain | undefined {
    const chain = this.#open.pop();
    if (chain) this.current = chain.outer;
    else this.unbalanced = true;
    return chain;
  }
}
