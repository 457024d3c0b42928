import { checkOptions, parseJson, textOrBytesArgument } from "@ub/text";
import { coverageSchema, overheadSchema, samplingSchema } from "@ub/trace-format";
import * as z from "zod/mini";
import type { Diff } from "./diff";
import type { Report } from "./report";
import { withZeroCalls } from "./without-calls";

/** Options of {@link parseReport}. */
export interface ParseReportOptions {
  /** The name of the input, for diagnostics. */
  readonly file?: string | undefined;
}

/** Options of {@link parseDiff}. */
export type ParseDiffOptions = ParseReportOptions;

/** Reads and checks the JSON of a report, such as one kept as a baseline. */
export function parseReport(input: Uint8Array | string, options: ParseReportOptions = {}): Report {
  return parseJson(textOrBytesArgument("input", input), reportSchema(), refusal("report", options));
}

/** Reads and checks the JSON of a comparison. */
export function parseDiff(input: Uint8Array | string, options: ParseDiffOptions = {}): Diff {
  return parseJson(textOrBytesArgument("input", input), diffSchema(), refusal("diff", options));
}

function refusal(command: string, options: ParseReportOptions) {
  checkOptions(options);
  const fix = `write it again with 'proftool ${command} -f json'`;
  return { code: "bad-report", wanted: `a ${command}`, fix, file: options.file };
}

// The schemas are made on demand, so that a program which parses nothing pays nothing for them.
function reportSchema(): z.ZodMiniType<Report> {
  const count = z.int().check(z.nonnegative());
  const amount = z.number().check(z.nonnegative());
  const label = { name: z.string(), file: z.optional(z.string()), line: z.optional(count) };
  const figures = { ...label, calls: count, selfUs: amount, totalUs: amount };
  const shares = { selfShare: amount, totalShare: amount };
  const paths = z.optional(z.array(z.object({ ...figures, depth: count, totalShare: amount })));
  const schema = z.object({
    version: z.literal(1),
    totalUs: amount,
    calls: count,
    functionCount: count,
    functions: z.array(z.object({ ...figures, ...shares, meanUs: amount, longestUs: amount })),
    paths,
    callers: paths,
    by: z.optional(z.enum(["file", "dir"])),
    coverage: z.optional(coverageSchema()),
    overhead: z.optional(overheadSchema()),
    sampling: z.optional(samplingSchema()),
  });
  const zeros = { calls: 0, meanUs: 0, longestUs: 0 };
  return z.pipe(
    z.transform((json) => withZeroCalls(json, zeros)),
    schema,
  );
}

function diffSchema(): z.ZodMiniType<Diff> {
  const range = z.tuple([z.number(), z.number()]);
  const change = z.object({
    before: z.number(),
    after: z.number(),
    delta: z.number(),
    spread: z.optional(z.object({ before: range, after: range })),
    clear: z.optional(z.boolean()),
  });
  const noise = z.object({
    beforeRuns: z.int(),
    afterRuns: z.int(),
    falseAlarmRate: z.optional(z.number()),
    clearUs: z.number(),
  });
  const schema = z.object({
    version: z.literal(1),
    totalUs: change,
    calls: change,
    sort: z.enum(["self", "total", "calls"]),
    functions: z.array(
      z.object({ name: z.string(), calls: change, selfUs: change, totalUs: change }),
    ),
    doubts: z.optional(z.array(z.object({ message: z.string(), fix: z.string() }))),
    noise: z.optional(noise),
    lessOverhead: z.optional(z.literal(true)),
    sampling: z.optional(samplingSchema()),
  });
  const zeros = { calls: { before: 0, after: 0, delta: 0 } };
  return z.pipe(
    z.transform((json) => withZeroCalls(json, zeros)),
    schema,
  );
}
