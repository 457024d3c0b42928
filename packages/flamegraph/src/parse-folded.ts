import { type Diagnostic, fail, failOnErrors, type Place } from "@ub/diagnostics";
import { checkOptions, decodeText, stringArgument, textOrBytesArgument } from "@ub/text";
import { NameTree } from "./name-tree";
import type { Stacks } from "./stacks";

/** Options of {@link parseFolded}. */
export interface ParseFoldedOptions {
  /** The name of the input, for diagnostics. */
  readonly file?: string | undefined;
  /** What the numbers count, which the format does not say. The default is `samples`. */
  readonly unit?: string | undefined;
}

interface Sample {
  readonly stack: string;
  readonly weight: number;
}

const WEIGHT = /^\d+(\.\d*)?(e[-+]?\d+)?$/i;
/** Far above any count, and low enough that no sum is infinite. */
const MAX_WEIGHT = 1e100;
const MAX_ERRORS = 10;

/**
 * Reads folded stacks from any profiler: lines such as `main;init;probe 12`, in any order. Equal
 * stacks are added up. Blank lines, and lines that start with `# `, are skipped.
 */
export function parseFolded(input: Uint8Array | string, options: ParseFoldedOptions = {}): Stacks {
  const text = decodeText(textOrBytesArgument("input", input));
  checkOptions(options);
  const unit = stringArgument("unit", options.unit ?? "samples");
  const file = options.file ?? undefined;
  const tree = new NameTree(text.length);
  const sums: number[] = [];
  const place = file === undefined ? {} : { file: stringArgument("file", file) };
  for (const { stack, weight } of samplesOf(text, place)) {
    const node = stack
      .split(";")
      .reduce((parent, name) => tree.child(parent, tree.functionOf(name)), -1);
    while (sums.length <= node) sums.push(0);
    sums[node]! += weight;
  }
  return {
    unit,
    names: tree.names,
    functions: tree.functions.slice(0, tree.count),
    parents: tree.parents.slice(0, tree.count),
    weights: Float64Array.from(sums),
  };
}

/** Gives the good lines, and then throws if there were others. */
function* samplesOf(text: string, place: Place): Generator<Sample> {
  const errors: Diagnostic[] = [];
  let count = 0;
  let withTwoNumbers = 0;
  for (const [line, lineText] of contentLines(text)) {
    const sample = splitWeight(lineText);
    if (sample) {
      count++;
      if (splitWeight(sample.stack)) withTwoNumbers++;
      yield sample;
    } else if (errors.push(badLine({ ...place, line, lineText })) === MAX_ERRORS) {
      break;
    }
  }
  if (count === 0) {
    refuseFile(
      place,
      errors.length > 0 ? "this is not a file of folded stacks" : "the file is empty",
    );
  }
  failOnErrors(errors);
  // One name may end in a number, but when all do, this is the output of difffolded.pl.
  if (count > 1 && withTwoNumbers === count) {
    refuseFile(place, "every line has two numbers, as in a comparison of two runs");
  }
}

function* contentLines(text: string): Generator<[number, string]> {
  for (let line = 1, start = 0; start < text.length; line++) {
    const newline = text.indexOf("\n", start);
    const end = newline < 0 ? text.length : newline;
    const content = text.slice(start, end).trim();
    if (!/^(#\s|#?$)/.test(content)) yield [line, content];
    start = end + 1;
  }
}

function splitWeight(text: string): Sample | undefined {
  const at = Math.max(text.lastIndexOf(" "), text.lastIndexOf("\t"));
  const number = text.slice(at + 1);
  if (at < 0 || !WEIGHT.test(number) || Number(number) > MAX_WEIGHT) return undefined;
  return { stack: text.slice(0, at).trimEnd(), weight: Number(number) };
}

function badLine(place: Place): Diagnostic {
  return {
    code: "bad-folded-line",
    severity: "error",
    place,
    message: "the line does not end in a space and a number of 0 or more",
    fix: "write it as 'main;init;probe 12', or remove it",
  };
}

function refuseFile(place: Place, message: string): never {
  const fix = "give a text file with lines such as 'main;init;probe 12'";
  fail({ code: "not-folded-stacks", place, message, fix });
}
