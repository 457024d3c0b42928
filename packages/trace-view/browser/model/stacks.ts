import type { Recording } from "../../src/data";
import { NONE, type Spans } from "./spans";

/** The flame graph: calls merged by their chain of callers, with the costliest on the left. */
export interface Stacks extends Spans {
  readonly calls: Float64Array;
  readonly totalUs: Float64Array;
}

/** What one function has of another's calls, as its caller or its callee. */
export interface Neighbour {
  readonly func: number;
  calls: number;
  totalUs: number;
}

export function readStacks(columns: Record<keyof Recording["stacks"], Float64Array>): Stacks {
  const { calls, totalUs } = columns;
  const depths = Int32Array.from(columns.depths);
  const open: number[] = [];
  const parents = depths.map((depth, stack) => {
    open[depth] = stack;
    return depth > 0 ? open[depth - 1]! : NONE;
  });

  const [starts, ends] = [new Float64Array(depths.length), new Float64Array(depths.length)];
  const stacks = depths.map((_, stack) => stack);
  let wholeUs = 0;
  // Until its children are placed, a stack's end is where the next of them goes.
  for (const stack of stacks.sort((a, b) => depths[a]! - depths[b]! || totalUs[b]! - totalUs[a]!)) {
    const parent = parents[stack]!;
    starts[stack] = ends[stack] = parent === NONE ? wholeUs : ends[parent]!;
    if (parent === NONE) wholeUs += totalUs[stack]!;
    else ends[parent]! += totalUs[stack]!;
  }
  for (const stack of stacks) ends[stack] = starts[stack]! + totalUs[stack]!;
  const order = stacks
    .filter((stack) => totalUs[stack]! > 0)
    .sort((a, b) => starts[a]! - starts[b]!);
  const functions = Int32Array.from(columns.functions);
  const extent = [0, Math.max(1, wholeUs)] as const;
  return { functions, depths, parents, starts, ends, order, extent, calls, totalUs };
}

/** The costliest first. Time inside another call between the same two functions counts once. */
export function neighboursOf(
  stacks: Stacks,
  func: number,
  side: "callers" | "callees",
): Neighbour[] {
  const { functions, depths, parents } = stacks;
  const found = new Map<number, Neighbour>();
  const outermost: { other: number; depth: number }[] = [];
  const open = new Set<number>();
  for (let stack = 0; stack < depths.length; stack++) {
    const depth = depths[stack]!;
    while ((outermost.at(-1)?.depth ?? NONE) >= depth) open.delete(outermost.pop()!.other);
    if (depth === 0) continue;
    const [caller, callee] = [functions[parents[stack]!]!, functions[stack]!];
    if ((side === "callers" ? callee : caller) !== func) continue;
    const other = side === "callers" ? caller : callee;
    const neighbour = found.get(other) ?? { func: other, calls: 0, totalUs: 0 };
    found.set(other, neighbour);
    neighbour.calls += stacks.calls[stack]!;
    if (open.has(other)) continue;
    neighbour.totalUs += stacks.totalUs[stack]!;
    open.add(other);
    outermost.push({ other, depth });
  }
  return [...found.values()].sort((a, b) => b.totalUs - a.totalUs || b.calls - a.calls);
}
