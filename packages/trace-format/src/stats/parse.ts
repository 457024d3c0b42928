import { fail } from "@ub/diagnostics";
import { decodeText } from "@ub/text";
import * as z from "zod/mini";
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
  let cause = "it is not JSON";
  try {
    const { data, error } = schema().safeParse(JSON.parse(decodeText(input)));
    if (data) return data;
    cause = `'${error.issues[0]!.path[0]?.toString() ?? "version"}' is missing or wrong`;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  fail({
    code: "bad-stats",
    place: { file: options.file ?? "stats" },
    message: `these are not trace statistics of version 1: ${cause}`,
    fix: "write them again with 'proftool stats -f json'",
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
    callCounts: z.nullable(z.array(z.object({ name: z.string(), calls: count }))),
  });
}
