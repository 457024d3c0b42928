import { linkChildren } from "./links";
import { NameTree } from "./name-tree";
import type { Stacks } from "./stacks";

/** Stacks in which no two have the same names, with the weights of one run or two. */
export interface Merged extends Omit<Stacks, "unit"> {
  /** The weights in the earlier run of a comparison. */
  readonly weightsBefore: Float64Array | undefined;
}

/** Merges the stacks of a run by their names, along with those of an earlier one. */
export function mergeStacks(stacks: Stacks, before: Stacks | undefined): Merged {
  // One run is nearly always merged already, and finding that out is much quicker.
  const alone = before ? undefined : mergeNames(stacks);
  if (alone && !hasTwins(alone)) return alone;

  const tree = new NameTree(stacks.parents.length + (before?.parents.length ?? 0));
  const nodesBefore = before && addStacks(tree, before);
  const nodes = addStacks(tree, stacks);
  const { names, count } = tree;
  return {
    names,
    functions: tree.functions.subarray(0, count),
    parents: tree.parents.subarray(0, count),
    weights: sumByNode(count, nodes, stacks.weights),
    weightsBefore: before && sumByNode(count, nodesBefore!, before.weights),
  };
}

/** Gives all functions of one name one index. */
function mergeNames({ names, functions, parents, weights }: Stacks): Merged {
  const indexes = new Map(names.map((name, func) => [name, func]));
  const merged = names.map((name) => indexes.get(name)!);
  const renamed = indexes.size < names.length ? functions.map((func) => merged[func]!) : functions;
  return { names, functions: renamed, parents, weights, weightsBefore: undefined };
}

/** Whether two stacks have one parent and one function. */
function hasTwins({ names, functions, parents }: Merged): boolean {
  const { firsts, nexts } = linkChildren(parents);
  const lastParents = new Int32Array(names.length).fill(-1);
  for (let parent = 0; parent < firsts.length; parent++) {
    for (let child = firsts[parent]!; child >= 0; child = nexts[child]!) {
      if (lastParents[functions[child]!] === parent) return true;
      lastParents[functions[child]!] = parent;
    }
  }
  return false;
}

/** Gives the node of each stack. */
function addStacks(tree: NameTree, { names, functions, parents }: Stacks): Int32Array {
  const merged = names.map((name) => tree.functionOf(name));
  const nodes = new Int32Array(parents.length);
  for (let stack = 0; stack < nodes.length; stack++) {
    const parent = parents[stack]!;
    nodes[stack] = tree.child(parent < 0 ? -1 : nodes[parent]!, merged[functions[stack]!]!);
  }
  return nodes;
}

/** Adds each stack's weight to its node, if it has one. */
export function sumByNode(count: number, nodes: Int32Array, weights: Float64Array): Float64Array {
  const sums = new Float64Array(count);
  for (let stack = 0; stack < nodes.length; stack++) {
    if (nodes[stack]! >= 0) sums[nodes[stack]!]! += weights[stack]!;
  }
  return sums;
}

/** Taking the larger of the two runs keeps room for a stack that shrank or went away. */
export function ownWidths({ weights, weightsBefore }: Merged): Float64Array {
  return weightsBefore?.map((weight, stack) => Math.max(weight, weights[stack]!)) ?? weights;
}
