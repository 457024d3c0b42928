import type { CallTree } from "@ub/call-tree";
import { fail } from "@ub/diagnostics";
import { checkShape, choiceArgument } from "@ub/text";

/**
 * Call stacks with a weight each: what a flame graph shows. A stack is an index into the three
 * arrays, and comes after its parent.
 */
export interface Stacks {
  /** What the weights count. `us` is shown as a time; any other word follows the number. */
  readonly unit: string;
  readonly names: readonly string[];
  /** Where each of those is defined, for tooltips and colours. */
  readonly sources?: CallTree["sources"];
  /** The innermost function of each stack, as an index into `names`. */
  readonly functions: Int32Array;
  /** The stack without that function, or -1 for an outermost call. */
  readonly parents: Int32Array;
  /** The weight of the stack itself, without its children's. */
  readonly weights: Float64Array;
}

/** How to weigh a stack: by its own time, or by how often it was entered. */
export type Measure = "timing" | "calls";

/** Weighs the stacks of a call tree. */
export function buildStacks(tree: CallTree, measure: Measure): Stacks {
  checkShape("tree", tree, "a CallTree, from buildCallTree", ["depths", "calls", "selfUs"]);
  const { names, sources, functions, parents } = tree;
  const stacks = { names, ...(sources && { sources }), functions, parents };
  if (choiceArgument("measure", measure, ["timing", "calls"]) === "timing") {
    return { unit: "us", ...stacks, weights: tree.selfUs };
  }
  if (tree.sampling) {
    fail({
      code: "needs-calls",
      message:
        "a graph of calls needs calls, and this trace holds samples, which do not count them",
      fix: "weigh the stacks by time, with -f timing",
    });
  }
  return { unit: "calls", ...stacks, weights: tree.calls };
}
