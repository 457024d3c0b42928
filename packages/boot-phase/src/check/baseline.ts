import {
  checkShape,
  compareText,
  fileOption,
  parseJson,
  refuseArgument,
  textOrBytesArgument,
} from "@ub/text";
import * as z from "zod/mini";
import { type AcceptedGap, type Baseline, checkBaseline, keyOf } from "./accept";
import type { PhaseProblem } from "./types";

/** Options of {@link parseBaseline}. */
export interface ParseBaselineOptions {
  /** The name of the input, for diagnostics. */
  readonly file?: string | undefined;
}

/** Accepts all of these problems, which may be of several phases. */
export function buildBaseline(problems: readonly PhaseProblem[]): Baseline {
  checkProblems(problems);
  return {
    version: 1,
    accepted: problems.flatMap(({ phase, gaps }) => gaps.map((gap) => ({ phase, ...gap }))),
  };
}

/** Writes a baseline as JSON, sorted and with one gap on each line, so that it is easy to review. */
export function formatBaseline(baseline: Baseline): string {
  checkBaseline(baseline);
  const order = (gap: AcceptedGap) => `${gap.phase} ${keyOf(gap)} ${gap.severity}`;
  const lines = baseline.accepted
    .toSorted((a, b) => compareText(order(a), order(b)))
    .map(
      ({ phase, severity, consumer, property, missing }) =>
        `\n    ${JSON.stringify({ phase, severity, consumer, property, missing })}`,
    );
  return `{\n  "version": 1,\n  "accepted": [${[...new Set(lines)].join(",")}\n  ]\n}\n`;
}

/** Reads what {@link formatBaseline} wrote. */
export function parseBaseline(
  input: Uint8Array | string,
  options: ParseBaselineOptions = {},
): Baseline {
  const gap = z.object({
    phase: z.enum(["spl", "tpl", "vpl"]),
    severity: z.enum(["error", "warning", "note"]),
    consumer: z.optional(z.string()),
    property: z.optional(z.string()),
    missing: z.string(),
  });
  const schema = z.object({ version: z.literal(1), accepted: z.array(gap) });
  return parseJson(textOrBytesArgument("input", input), schema, {
    wanted: "a baseline",
    code: "bad-baseline",
    fix: "check the path, or remove the file and run 'ubphase check' with --update-baseline",
    file: fileOption(options),
  });
}

export function checkProblems(problems: readonly PhaseProblem[]): void {
  if (!Array.isArray(problems))
    refuseArgument("problems", "the array that checkPhase returns", problems);
  for (const one of problems)
    checkShape("each of problems", one, "a PhaseProblem", ["phase", "gaps", "remedy"]);
}
