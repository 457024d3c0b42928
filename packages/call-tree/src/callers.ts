import { fail } from "@ub/diagnostics";
import { nearestNames, plainName } from "@ub/text";
import { type PathFigures, pathsInOrder } from "./paths";
import { labelFunctions } from "./rows";
import { ROOT, StackNumbers } from "./stack-numbers";
import type { CallTree } from "./tree";

/** Each level of a recursion has a chain of its own, so chains cost the square of their length. */
const MAX_CALLERS = 200;

/**
 * The tree of a function's callers, with its own figures divided among them. A call inside another
 * of its calls adds no total time, so that at each level the times add up to the function's.
 */
export function findCallers(
  tree: CallTree,
  name: string,
  top: number,
  shareOf: (us: number) => number,
): PathFigures[] {
  const labels = labelFunctions(tree, "function");
  const firstWith = new Map(labels.map((label, func) => [label, func]));
  const isWanted = matchName(tree, name);
  const chains = new StackNumbers(`the callers of ${name}`);
  const sums: { calls: number; selfUs: number; totalUs: number }[] = [];
  let outermost = Infinity;
  for (const [stack, depth] of tree.depths.entries()) {
    if (depth <= outermost) outermost = Infinity;
    if (!isWanted[tree.functions[stack]!]) continue;
    outermost = Math.min(outermost, depth);
    let [at, chain] = [stack, ROOT];
    for (let level = 0; at >= 0 && level <= Math.min(top, MAX_CALLERS); level++) {
      chain = chains.childOf(chain, firstWith.get(labels[tree.functions[at]!]!)!);
      sums[chain - 1] ??= { calls: 0, selfUs: 0, totalUs: 0 };
      const sum = sums[chain - 1]!;
      sum.calls += tree.calls[stack]!;
      sum.selfUs += tree.selfUs[stack]!;
      if (depth === outermost) sum.totalUs += tree.totalUs[stack]!;
      at = tree.parents[at]!;
    }
  }

  const parents = chains.parents.slice(1, chains.count).map((chain) => chain - 1);
  const depths: number[] = [];
  for (const parent of parents) depths.push(parent < 0 ? 0 : depths[parent]! + 1);
  const heavier = (a: number, b: number) =>
    sums[b]!.totalUs - sums[a]!.totalUs || sums[b]!.calls - sums[a]!.calls || a - b;
  // Half of the rows are for the nearest callers, or one long chain would take them all.
  const all = [...parents.keys()].sort(heavier);
  const nearest = all.filter((chain) => depths[chain]! <= 1).slice(0, Math.ceil(top / 2));
  const chosen = [...new Set([...nearest, ...all])].slice(0, top).sort(heavier);
  return pathsInOrder(chosen, parents).map((chain) => ({
    ...labels[chains.functions[chain + 1]!]!,
    depth: depths[chain]!,
    ...sums[chain]!,
    totalShare: shareOf(sums[chain]!.totalUs),
  }));
}

/** Whether each function goes by this name. A clone also goes by its plain one. */
function matchName({ names, functions }: CallTree, name: string): boolean[] {
  const isWanted = names.map((one) => one === name || plainName(one) === name);
  if (functions.some((func) => isWanted[func])) return isWanted;
  const called = Array.from(new Set(functions), (func) => names[func]!);
  const nearest = nearestNames(name, called);
  return fail({
    code: "function-not-found",
    message: `there is no call of '${name}' among those selected`,
    fix: nearest.length > 0 ? `did you mean ${nearest.join(", ")}?` : "give a name from a report",
  });
}
