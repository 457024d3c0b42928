import { checkOptions, parseJson, textOrBytesArgument } from "@ub/text";
import { coverageSchema, overheadSchema, samplingSchema } from "@ub/trace-format";
import * as z from "zod/mini";
import type { Summary } from "./summary";

/** Options of {@link parseSummary}. */
export interface ParseSummaryOptions {
  /** What diagnostics call the input. */
  readonly file?: string | undefined;
}

/** Reads and checks the JSON of a summary. */
export function parseSummary(
  input: Uint8Array | string,
  options: ParseSummaryOptions = {},
): Summary {
  const text = textOrBytesArgument("input", input);
  checkOptions(options);
  return parseJson(text, summarySchema(), {
    code: "bad-report",
    wanted: "a summary",
    fix: "write it again with 'proftool summary -f json'",
    file: options.file,
  });
}

function summarySchema(): z.ZodMiniType<Summary> {
  const amount = z.number().check(z.nonnegative());
  const span = { fromUs: amount, toUs: amount };
  const cost = { totalUs: amount, share: amount };
  const row = { name: z.string(), calls: amount, ...cost, longest: z.object(span) };
  const part = <Shape extends z.core.$ZodLooseShape>(shape: Shape) =>
    z.optional(z.object({ totalUs: amount, count: amount, rows: z.array(z.object(shape)) }));
  const mark = z.nullable(z.string());
  const kind = z.enum(["gap", "depth", "clock", "threads", "end"]);
  return z.object({
    version: z.literal(1),
    totalUs: amount,
    calls: amount,
    stages: part({ from: mark, to: mark, ...span, ...cost }),
    initcalls: part(row),
    steps: part(row),
    commands: part(row),
    drivers: part({ ...row, probeUs: amount }),
    waits: part({ ...row, kind: z.enum(["delay", "poll"]), through: z.string() }),
    overhead: z.optional(
      z.intersection(overheadSchema(), z.object({ ...cost, removed: z.boolean() })),
    ),
    missing: z.array(z.object({ kind, message: z.string(), fix: z.string() })),
    sampling: z.optional(samplingSchema()),
    coverage: z.optional(coverageSchema()),
  });
}
