import * as z from "zod/mini";
import type { TraceStats } from "./stats";

const count = z.int().check(z.nonnegative());

/** Checks JSON from `proftool stats -f json`. */
export const traceStatsSchema: z.ZodMiniType<TraceStats> = z.object({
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
