import type { CallTree } from "@ub/call-tree";
import { fail } from "@ub/diagnostics";
import { escapeControls, formatCount, joinChunks } from "@ub/text";
import { MAX_FOLDED_FRAMES, MAX_FOLDED_LENGTH } from "./limits";
import { buildStacks, type Measure } from "./stacks";

/**
 * Writes folded stacks, the input of flamegraph.pl: a line such as `main;init;probe 12` for each
 * stack, parents first. A time of 0 is written as 1, so that the stack still shows. Of
 * samples, a stack that none fell in has no line.
 */
export function formatFolded(tree: CallTree, measure: Measure): Iterable<string> {
  const { unit, weights } = buildStacks(tree, measure);
  // The format has no way to quote its separator.
  const labels = tree.names.map((name) => escapeControls(name).replaceAll(";", ":"));
  checkSize(tree, labels);
  return joinChunks(foldedLines(tree, labels, weights, unit === "us" && !tree.sampling ? 1 : 0));
}

/** A line repeats all of its callers, so the text grows with the square of the depth. */
function checkSize({ functions, depths }: CallTree, labels: readonly string[]): void {
  const prefixLengths = [0];
  let frames = 0;
  let length = 0;
  for (let stack = 0; stack < functions.length; stack++) {
    const depth = depths[stack]!;
    prefixLengths[depth + 1] = prefixLengths[depth]! + labels[functions[stack]!]!.length + 1;
    frames += depth + 1;
    length += prefixLengths[depth + 1]!;
  }
  const checkLimit = (size: number, limit: number, noun: string) => {
    if (size <= limit) return;
    fail({
      code: "output-too-large",
      message: `the folded stacks would have ${formatCount(size)} ${noun}, and the limit is ${formatCount(limit)}`,
      fix: "limit the depth of the calls, or hide the recursive functions",
    });
  };
  checkLimit(frames, MAX_FOLDED_FRAMES, "frames");
  checkLimit(length, MAX_FOLDED_LENGTH, "characters of names");
}

function* foldedLines(
  { functions, depths, sampling }: CallTree,
  labels: readonly string[],
  weights: Float64Array,
  least: number,
): Generator<string> {
  const prefixes = [""];
  for (let stack = 0; stack < functions.length; stack++) {
    const depth = depths[stack]!;
    const path = prefixes[depth]! + labels[functions[stack]!];
    prefixes[depth + 1] = `${path};`;
    if (sampling && weights[stack] === 0) continue;
    yield `${path} ${weights[stack] || least}\n`;
  }
}
