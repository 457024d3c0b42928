import type { Profile } from "./model/profile";
import { NONE, type Range } from "./model/spans";

export const VIEWS = ["summary", "timeline", "flame", "functions"] as const;
export type ViewName = (typeof VIEWS)[number];

export const ORDERS = ["name", "self", "total", "calls", "mean", "longest"] as const;
export type Order = (typeof ORDERS)[number];

/** A function, one of its calls, and the stack of that call. Any of them may be `NONE`. */
export interface Selection {
  readonly func: number;
  readonly call: number;
  readonly stack: number;
  /** A driver's function. Of the calls of `func`, only those that ran this are then meant. */
  readonly driver?: number | undefined;
}

export const NOTHING: Selection = { func: NONE, call: NONE, stack: NONE };

/** All that decides what the page shows. The URL's fragment holds it. */
export interface State {
  readonly profile: Profile;
  readonly view: ViewName;
  readonly selection: Selection;
  readonly query: string;
  /** What the timeline and the flame graph are zoomed to; without it, the whole. */
  readonly timeline: Range | undefined;
  readonly flame: Range | undefined;
  readonly order: Order;
  readonly reversed: boolean;
}

/** Holds the state. Views change it with `update`, and are then drawn from it. */
export interface Store {
  readonly state: State;
  update(change: Partial<State>): void;
}

/** A part of the page. */
export interface Part {
  readonly element: HTMLElement;
  show(state: State): void;
}

/** A part that has a tab. */
export interface View extends Part {
  /** Takes the keyboard. */
  focus(): void;
  /** Returns whether the key means something here. */
  press?(key: string): boolean;
  /** Selects the next (1) or previous (-1) match of the search, or else of the selected function. */
  step?(direction: number): void;
}

/** Makes a function that calls `compute` only when its arguments are not those of the last time. */
export function remembered<Arguments extends unknown[], Result>(
  compute: (...values: Arguments) => Result,
): (...values: Arguments) => Result {
  let last: { values: Arguments; result: Result } | undefined;
  return (...values) => {
    if (!last || last.values.some((value, i) => value !== values[i])) {
      last = { values, result: compute(...values) };
    }
    return last.result;
  };
}
