import { formatCount } from "@ub/text";
import {
  ENOUGH_INVERTED_FRAMES,
  MAX_INVERTED_STEPS,
  MAX_VISIBLE_FRAMES,
  refuseSize,
  refuseVisibleFrames,
} from "./limits";
import { type Merged, ownWidths, sumByNode } from "./merge";

/** Stacks that are turned over: the innermost function first, then the callers. */
export interface Inverted extends Merged {
  /** Whether some that are too thin to see end before their outermost caller. */
  readonly cut: boolean;
}

/** After the visible frames come those that these zooms would show, and then all. */
const ZOOMS = [8, 64, 512, Number.POSITIVE_INFINITY];

/**
 * Turned over, stacks share little, and there may be as many frames as the sum of their depths. So
 * the tree grows from its widest frames. One with less than `visibleShare` of the whole is thin.
 */
export function invertStacks(merged: Merged, visibleShare: number): Inverted {
  const { names, weights, weightsBefore } = merged;
  const steps = sumOfDepths(merged.parents);
  if (steps > MAX_INVERTED_STEPS) {
    const limit = formatCount(MAX_INVERTED_STEPS);
    refuseSize(`its stacks are too deep to turn over, with more than ${limit} frames in all`);
  }
  const widths = ownWidths(merged);
  const leastVisible = visibleShare * widths.reduce((sum, width) => sum + width, 0);
  // Until thin frames get callers, each has stacks that no other has.
  const mostAtFirst = MAX_VISIBLE_FRAMES + widths.length;
  const room = Math.max(mostAtFirst, ENOUGH_INVERTED_FRAMES) + names.length;
  const tree = new CallerTree(merged, widths, Math.min(room, steps));
  if (!tree.grow(leastVisible, mostAtFirst)) refuseVisibleFrames();
  const cut = !ZOOMS.every((zoom) => tree.grow(leastVisible / zoom, ENOUGH_INVERTED_FRAMES));

  const { count, nodes } = tree;
  return {
    names,
    functions: tree.functions.subarray(0, count),
    parents: tree.parents.subarray(0, count),
    weights: sumByNode(count, nodes, weights),
    weightsBefore: weightsBefore && sumByNode(count, nodes, weightsBefore),
    cut,
  };
}

/** A tree down which each stack moves, by one node for each of its callers. */
class CallerTree {
  count = 0;
  readonly functions: Int32Array;
  readonly parents: Int32Array;
  /** For each stack, the node that it has reached; -1 if it has no weight. */
  readonly nodes: Int32Array;
  /** For each stack, what is left of it: the stack of the caller that comes next. */
  private readonly rests: Int32Array;
  /** The stacks that wait at a node are a list: its first, each one's next, and -1 at the end. */
  private readonly firsts: Int32Array;
  private readonly nexts: Int32Array;
  private readonly widths: Float64Array;
  /** For each function, the last node that was made for it. */
  private readonly latest: Int32Array;

  constructor(
    private readonly stacks: Merged,
    private readonly stackWidths: Float64Array,
    room: number,
  ) {
    const { length } = stackWidths;
    this.functions = new Int32Array(room);
    this.parents = new Int32Array(room);
    this.firsts = new Int32Array(room);
    this.widths = new Float64Array(room);
    this.nodes = new Int32Array(length).fill(-1);
    this.rests = new Int32Array(length);
    this.nexts = new Int32Array(length);
    this.latest = new Int32Array(stacks.names.length).fill(-1);
    for (let stack = 0; stack < length; stack++) {
      if (stackWidths[stack]! > 0) this.move(stack, stack, -1);
    }
  }

  /** Gives callers to each node of `leastWidth` or more. Returns false if it stops at `most` nodes. */
  grow(leastWidth: number, most: number): boolean {
    const { firsts, nexts, rests, widths } = this;
    for (let node = 0; node < this.count; node++) {
      if (firsts[node]! < 0 || widths[node]! < leastWidth) continue;
      if (this.count > most) return false;
      for (let stack = firsts[node]!, next = 0; stack >= 0; stack = next) {
        next = nexts[stack]!;
        this.move(stack, rests[stack]!, node);
      }
      firsts[node] = -1;
    }
    return true;
  }

  /** Moves a stack to the child of `parent` for the innermost function of `rest`. */
  private move(stack: number, rest: number, parent: number): void {
    const func = this.stacks.functions[rest]!;
    // A node gets all of its children at one time.
    let node = this.latest[func]!;
    if (node < 0 || this.parents[node] !== parent) {
      node = this.count++;
      this.latest[func] = node;
      this.functions[node] = func;
      this.parents[node] = parent;
      this.firsts[node] = -1;
    }
    this.nodes[stack] = node;
    this.widths[node]! += this.stackWidths[stack]!;
    this.rests[stack] = this.stacks.parents[rest]!;
    if (this.rests[stack]! < 0) return;
    this.nexts[stack] = this.firsts[node]!;
    this.firsts[node] = stack;
  }
}

function sumOfDepths(parents: Int32Array): number {
  const depths = new Int32Array(parents.length);
  let sum = 0;
  for (let stack = 0; stack < parents.length; stack++) {
    depths[stack] = parents[stack]! < 0 ? 1 : depths[parents[stack]!]! + 1;
    sum += depths[stack]!;
  }
  return sum;
}
