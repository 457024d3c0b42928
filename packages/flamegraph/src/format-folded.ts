import type { CallTree } from "@ub/call-tree";
import { escapeControls, joinChunks } from "@ub/text";
import { buildStacks, type Measure } from "./stacks";

/**
 * Writes folded stacks, the input of flamegraph.pl: a line such as `main;init;probe 12` for each
 * stack, parents first. A weight of 0 is written as 1, so that the stack still shows.
 */
export function formatFolded(tree: CallTree, measure: Measure): Iterable<string> {
  return joinChunks(foldedLines(tree, buildStacks(tree, measure).weights));
}

function* foldedLines(tree: CallTree, weights: Float64Array): Generator<string> {
  const { names, functions, depths } = tree;
  const labels: string[] = [];
  const prefixes = [""];
  for (let stack = 0; stack < functions.length; stack++) {
    const func = functions[stack]!;
    const depth = depths[stack]!;
    // The format has no way to quote its separator.
    labels[func] ??= escapeControls(names[func]!).replaceAll(";", ":");
    const path = prefixes[depth]! + labels[func];
    prefixes[depth + 1] = `${path};`;
    yield `${path} ${weights[stack] || 1}\n`;
  }
}
