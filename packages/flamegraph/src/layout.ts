import { compareText } from "@ub/text";
import { linkChildren, sortChildren } from "./links";
import { type Merged, ownWidths } from "./merge";

/** One box of the graph. Positions are in the unit of the weights, not yet in pixels. */
export interface Frame {
  readonly name: string;
  /** 0 for the frame that spans the whole graph. */
  readonly depth: number;
  readonly start: number;
  readonly width: number;
  readonly self: number;
  readonly total: number;
  /** The total in the earlier run of a comparison. */
  readonly totalBefore: number;
}

/** The frames of a graph. There may be millions, so each is made only as it is visited. */
export interface Layout {
  readonly root: Frame;
  /** Visits each frame and then its descendants. Those with no weight are left out. */
  forEach(visit: (frame: Frame) => void): void;
}

/** Places the frames, with the children of each in order of first call or else by width. */
export function layOut(merged: Merged, widestFirst: boolean): Layout {
  const { names, functions, parents, weights, weightsBefore } = merged;
  const root = parents.length;
  const totals = sumUp(parents, weights);
  const totalsBefore = weightsBefore && sumUp(parents, weightsBefore);
  const widths = weightsBefore ? sumUp(parents, ownWidths(merged)) : totals;
  const { firsts, nexts } = linkChildren(parents);
  const nameOf = (node: number) => (node === root ? "all" : names[functions[node]!]!);
  const frameOf = (node: number, depth: number, start: number): Frame => ({
    name: nameOf(node),
    depth,
    start,
    width: widths[node]!,
    self: node === root ? 0 : weights[node]!,
    total: totals[node]!,
    totalBefore: totalsBefore ? totalsBefore[node]! : 0,
  });

  if (widestFirst) {
    const ranks = ranksOf(names);
    const compare = (a: number, b: number) =>
      widths[b]! - widths[a]! || ranks[functions[a]!]! - ranks[functions[b]!]!;
    sortChildren({ firsts, nexts }, compare);
  }

  function forEach(visit: (frame: Frame) => void): void {
    // By depth, the node to visit next and where it starts.
    const pending = [root];
    const starts = [0];
    for (let depth = 0; depth >= 0; depth--) {
      for (let node = pending[depth]!; node >= 0; node = firsts[node]!, depth++) {
        if (widths[node]! > 0) visit(frameOf(node, depth, starts[depth]!));
        pending[depth] = nexts[node]!;
        starts[depth + 1] = starts[depth]!;
        starts[depth]! += widths[node]!;
      }
    }
  }
  return { root: frameOf(root, 0, 0), forEach };
}

/** Adds the weights of each node's descendants to its own. The root comes last. */
function sumUp(parents: Int32Array, weights: Float64Array): Float64Array {
  const root = parents.length;
  const totals = new Float64Array(root + 1);
  totals.set(weights);
  for (let node = root - 1; node >= 0; node--) {
    totals[parents[node]! < 0 ? root : parents[node]!]! += totals[node]!;
  }
  return totals;
}

/** The place of each name in alphabetical order, which is quicker to compare than the name. */
function ranksOf(names: readonly string[]): Int32Array {
  const ranks = new Int32Array(names.length);
  const sorted = [...names.keys()].sort((a, b) => compareText(names[a]!, names[b]!));
  for (const [rank, func] of sorted.entries()) ranks[func] = rank;
  return ranks;
}
