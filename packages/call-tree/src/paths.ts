import type { CallTree } from "./tree";

/** The figures of one function, when it is reached by one chain of callers. */
export interface PathFigures {
  readonly name: string;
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
  const children = new Map([-1, ...chosen].map((stack): [number, number[]] => [stack, []]));
  for (const stack of chosen) children.get(tree.parents[stack]!)!.push(stack);

  const paths: PathFigures[] = [];
  const pending = children.get(-1)!.reverse();
  for (let stack = pending.pop(); stack !== undefined; stack = pending.pop()) {
    paths.push({
      name: tree.names[tree.functions[stack]!]!,
      depth: tree.depths[stack]!,
      calls: tree.calls[stack]!,
      selfUs: tree.selfUs[stack]!,
      totalUs: tree.totalUs[stack]!,
      totalShare: shareOf(tree.totalUs[stack]!),
    });
    for (const child of children.get(stack)!.reverse()) pending.push(child);
  }
  return paths;
}
