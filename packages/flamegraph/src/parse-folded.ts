import { type Diagnostic, fail, failOnErrors } from "@ub/diagnostics";
import { decodeText } from "@ub/text";
import { NameTree } from "./name-tree";
import type { Stacks } from "./stacks";

/** Options of {@link parseFolded}. */
export interface ParseFoldedOptions {
  /** The name of the input, for diagnostics. */
  readonly file?: string | undefined;
  /** What the numbers count, which the format does not say. The default is `samples`. */
  readonly unit?: string | undefined;
}

interface Line {
  readonly number: number;
  readonly text: string;
}

interface Sample {
  readonly stack: string;
  readonly weight: number;
}

const WEIGHT = /^\d+(\.\d*)?(e[-+]?\d+)?$/i;
const MAX_ERRORS = 10;

/**
 * Reads folded stacks from any profiler: lines such as `main;init;probe 12`, in any order. Equal
 * stacks are added up. Blank lines, and lines that start with `# `, are skipped.
 */
export function parseFolded(input: Uint8Array | string, options: ParseFoldedOptions = {}): Stacks {
  const lines = decodeText(input)
    .split("\n")
    .map((text, index) => ({ number: index + 1, text: text.trim() }))
    .filter(({ text }) => !/^(#\s|#?$)/.test(text));
  const tree = new NameTree();
  const sums: number[] = [];
  for (const { stack, weight } of readSamples(lines, options.file)) {
    const node = stack.split(";").reduce((parent, name) => tree.child(parent, name), -1);
    while (sums.length <= node) sums.push(0);
    sums[node]! += weight;
  }
  return {
    unit: options.unit ?? "samples",
    names: tree.names,
    functions: Int32Array.from(tree.functions),
    parents: Int32Array.from(tree.parents),
    weights: Float64Array.from(sums),
  };
}

function readSamples(lines: readonly Line[], file: string | undefined): Sample[] {
  const place = file === undefined ? {} : { file };
  const samples = lines.flatMap(({ text }) => splitWeight(text) ?? []);
  if (samples.length === 0) {
    fail({
      code: "not-folded-stacks",
      place,
      message: lines.length === 0 ? "the file is empty" : "this is not a file of folded stacks",
      fix: "give a text file with lines such as 'main;init;probe 12'",
    });
  }
  if (samples.length < lines.length) {
    const bad = lines.filter(({ text }) => !splitWeight(text)).slice(0, MAX_ERRORS);
    failOnErrors(
      bad.map(
        ({ number, text }): Diagnostic => ({
          code: "bad-folded-line",
          severity: "error",
          place: { ...place, line: number, lineText: text },
          message: "the line does not end in a space and a number of 0 or more",
          fix: "write it as 'main;init;probe 12', or remove it",
        }),
      ),
    );
  }
  // One name may end in a number, but when all do, this is the output of difffolded.pl.
  if (samples.length > 1 && samples.every(({ stack }) => splitWeight(stack))) {
    fail({
      code: "not-folded-stacks",
      place,
      message: "every line has two numbers, so this is a comparison of two runs",
      fix: "give the stacks of one run",
    });
  }
  return samples;
}

function splitWeight(text: string): Sample | undefined {
  const at = Math.max(text.lastIndexOf(" "), text.lastIndexOf("\t"));
  const number = text.slice(at + 1);
  if (at < 0 || !WEIGHT.test(number) || Number(number) > Number.MAX_VALUE / 2 ** 32) {
    return undefined;
  }
  return { stack: text.slice(0, at).trimEnd(), weight: Number(number) };
}
