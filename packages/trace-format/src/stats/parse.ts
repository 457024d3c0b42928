import { checkOptions, parseJson, textOrBytesArgument } from "@ub/text";
import * as z from "zod/mini";
import { coverageSchema, samplingSchema } from "../extent/schema";
import type { TraceStats } from "./stats";

/** Options of {@link parseTraceStats}. */
export interface ParseTraceStatsOptions {
  /** What diagnostics call the input. */
  readonly file?: string | undefined;
}

/** Reads and checks the JSON of `proftool stats -f json`. */
export function parseTraceStats(
  input: Uint8Array | string,
  options: ParseTraceStatsOptions = {},
): TraceStats {
  checkOptions(options);
  return parseJson(textOrBytesArgument("input", input), schema(), {
    code: "bad-stats",
    wanted: "a file of trace statistics",
    fix: "write it again with 'proftool stats -f json'",
    file: options.file,
  });
}

function schema(): z.ZodMiniType<TraceStats> {
  const count = z.int().check(z.nonnegative());
  return z.object({
    version: z.literal(1),
    format: z.object({
      layout: z.enum(["v1", "old32", "old64"]),
      byteOrder: z.enum(["little", "big"]),
    }),
    textBase: z.string().check(z.regex(/^0x[\da-f]+$/)),
    depthLimit: z.nullable(count),
    callLists: count,
    repeatedLists: count,
    records: count,
    missingRecords: count,
    ignoredBytes: count,
    startUs: count,
    spanUs: count,
    calls: count,
    maxDepth: count,
    functions: count,
    repairs: z.object({
      openAtStart: count,
      openAtEnd: count,
      skippedExits: count,
      strayExits: count,
      callsAtDepthLimit: count,
      clockWraps: count,
      clockStepsBack: count,
      damagedRecords: count,
      unknownFunctions: count,
    }),
    openCalls: z.optional(z.array(z.object({ name: z.string(), runningUs: count }))),
    coverage: z.optional(coverageSchema()),
    sampling: z.optional(samplingSchema()),
    callCounts: z.nullable(z.array(z.object({ name: z.string(), calls: count }))),
  });
}
