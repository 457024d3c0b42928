import { labelFunctions, type RowLabel } from "./rows";
import type { CallTree } from "./tree";

/** The figures of one function, when it is reached by one chain of callers. */
export interface PathFigures extends RowLabel {
  /** 0 for an outermost call. The caller is the last path before this one that is less deep. */
  readonly depth: number;
  readonly calls: number;
  readonly selfUs: number;
  readonly totalUs: number;
  /** `totalUs` as a fraction of the report's. */
  readonly totalShare: number;
}

/** The `top` stacks with the most time, as a tree in which the heavier child comes first. */
export function heaviestPaths(
  tree: CallTree,
  top: number,
  shareOf: (us: number) => number,
): PathFigures[] {
  // A parent is never lighter than its child and wins a tie, so no chosen stack is an orphan.
  const chosen = [...tree.totalUs.keys()]
    .sort((a, b) => tree.totalUs[b]! - tree.totalUs[a]! || a - b)
    .slice(0, top);
  const labels = labelFunctions(tree, "function");
  return pathsInOrder(chosen, tree.parents).map((stack) => ({
    ...labels[tree.functions[stack]!]!,
    depth: tree.depths[stack]!,
    calls: tree.calls[stack]!,
    selfUs: tree.selfUs[stack]!,
    totalUs: tree.totalUs[stack]!,
    totalShare: shareOf(tree.totalUs[stack]!),
  }));
}

/** Puts each chosen node before its descendants. Children keep their order. */
export function pathsInOrder(chosen: readonly number[], parents: Int32Array): number[] {
  const children = new Map([-1, ...chosen].map((node): [number, number[]] => [node, []]));
  for (const node of chosen) children.get(parents[node]!)!.push(node);
  const ordered: number[] = [];
  const pending = children.get(-1)!.reverse();
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    ordered.push(node);
    for (const child of children.get(node)!.reverse()) pending.push(child);
  }
  return ordered;
}
