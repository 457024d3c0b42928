import { compareText } from "@ub/text";
import { mergeInvertedStacks, mergeStacks } from "./merge";
import { NameTree } from "./name-tree";
import type { Stacks } from "./stacks";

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

/** Places the frames, each followed by its descendants. Those with no weight are left out. */
export function layOut(stacks: Stacks, before: Stacks | undefined, inverted: boolean): Frame[] {
  const tree = new NameTree();
  const merge = inverted ? mergeInvertedStacks : mergeStacks;
  const selfBefore = before ? merge(tree, before) : [];
  const self = merge(tree, stacks);
  const root = tree.parents.length;
  const parents = tree.parents.map((parent) => (parent < 0 ? root : parent));
  const totals = sumUp(parents, self);
  const totalsBefore = sumUp(parents, selfBefore);
  // Taking the larger of the two runs keeps room for a stack that shrank or went away.
  const widths = sumUp(
    parents,
    self.map((weight, node) => Math.max(weight, selfBefore[node] ?? 0)),
  );
  const nameOf = (node: number) => (node === root ? "all" : tree.names[tree.functions[node]!]!);
  const children = listChildren(parents, widths);
  // Upright, the order of first call tells the story of the run. Turned over, it means nothing.
  if (inverted) {
    for (const nodes of children.values()) {
      nodes.sort((a, b) => widths[b]! - widths[a]! || compareText(nameOf(a), nameOf(b)));
    }
  }

  const frames: Frame[] = [];
  const pending = widths[root]! > 0 ? [{ node: root, depth: 0, start: 0 }] : [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, depth, start } = next;
    frames.push({
      name: nameOf(node),
      depth,
      start,
      width: widths[node]!,
      self: self[node] ?? 0,
      total: totals[node]!,
      totalBefore: totalsBefore[node]!,
    });
    const inside = children.get(node) ?? [];
    let end = inside.reduce((sum, child) => sum + widths[child]!, start);
    for (const child of inside.toReversed()) {
      end -= widths[child]!;
      pending.push({ node: child, depth: depth + 1, start: end });
    }
  }
  return frames;
}

/** Adds the weights of each node's descendants to its own. The root comes last. */
function sumUp(parents: readonly number[], weights: readonly number[]): Float64Array {
  const totals = new Float64Array(parents.length + 1);
  totals.set(weights);
  for (let node = parents.length - 1; node >= 0; node--) totals[parents[node]!]! += totals[node]!;
  return totals;
}

function listChildren(parents: readonly number[], widths: Float64Array): Map<number, number[]> {
  const children = new Map<number, number[]>();
  for (const [node, parent] of parents.entries()) {
    if (widths[node] === 0) continue;
    if (!children.has(parent)) children.set(parent, []);
    children.get(parent)!.push(node);
  }
  return children;
}
