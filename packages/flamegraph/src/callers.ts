import { fail } from "@ub/diagnostics";
import { nearestNames, plainName } from "@ub/text";
import type { Stacks } from "./stacks";

/**
 * Leaves weight only on the stacks that end in one function, so that turned over they show its
 * callers. The outermost of its calls takes the weight of all above it, unless calls are counted.
 */
export function weighCalls(stacks: Stacks, name: string): Stacks {
  const { names, functions, parents, unit } = stacks;
  const isWanted = names.map((one) => one === name || plainName(one) === name);
  const weights = new Float64Array(parents.length);
  const owners = new Int32Array(parents.length);
  for (const [stack, weight] of stacks.weights.entries()) {
    const inherited = unit === "calls" ? -1 : (owners[parents[stack]!] ?? -1);
    const owner = inherited < 0 && isWanted[functions[stack]!] ? stack : inherited;
    owners[stack] = owner;
    if (owner >= 0) weights[owner]! += weight;
  }
  return { ...stacks, weights };
}

export function checkCalled(name: string, runs: readonly Stacks[]): void {
  const called = runs.flatMap(({ names, functions }) =>
    Array.from(new Set(functions), (func) => names[func]!),
  );
  if (called.some((one) => one === name || plainName(one) === name)) return;
  const nearest = nearestNames(name, called);
  fail({
    code: "function-not-found",
    message: `no stack has '${name}' in it`,
    fix: nearest.length > 0 ? `did you mean ${nearest.join(", ")}?` : "give a name from the graph",
  });
}
