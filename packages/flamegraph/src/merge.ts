import { MAX_INVERTED_STEPS, refuseSize } from "./limits";
import type { NameTree } from "./name-tree";
import type { Stacks } from "./stacks";

/** Adds stacks to a tree by their names. Returns the own weight of each node that they reach. */
export function mergeStacks(tree: NameTree, stacks: Stacks): number[] {
  const { names, functions, parents, weights } = stacks;
  const nodes: number[] = [];
  for (const [stack, parent] of parents.entries()) {
    nodes.push(tree.child(parent < 0 ? -1 : nodes[parent]!, names[functions[stack]!]!));
  }
  return sumByNode(tree, nodes, weights);
}

/** Does the same with each stack turned over: its innermost function first, then the callers. */
export function mergeInvertedStacks(tree: NameTree, stacks: Stacks): number[] {
  const { names, functions, parents, weights } = stacks;
  // Turned over, stacks share much less, and the work is the sum of their depths.
  if (sumOfDepths(stacks) > MAX_INVERTED_STEPS) refuseSize("its stacks are too deep to turn over");
  const nodes = Array.from(weights, (weight, stack) => {
    let node = -1;
    for (let at = stack; at >= 0 && weight > 0; at = parents[at]!) {
      node = tree.child(node, names[functions[at]!]!);
    }
    return node;
  });
  return sumByNode(tree, nodes, weights);
}

function sumByNode(tree: NameTree, nodes: readonly number[], weights: Float64Array): number[] {
  const sums = tree.parents.map(() => 0);
  for (const [stack, node] of nodes.entries()) {
    if (node >= 0) sums[node]! += weights[stack]!;
  }
  return sums;
}

function sumOfDepths({ parents }: Stacks): number {
  const depths: number[] = [];
  for (const parent of parents) depths.push(parent < 0 ? 1 : depths[parent]! + 1);
  return depths.reduce((sum, depth) => sum + depth, 0);
}
