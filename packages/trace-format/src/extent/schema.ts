import * as z from "zod/mini";
import type { Sampling } from "../samples/sampling";
import type { Coverage } from "./coverage";

/** The zod schema of a {@link Coverage}, for JSON that holds one. */
export function coverageSchema(): z.ZodMiniType<Coverage> {
  const count = z.int().check(z.nonnegative());
  const span = { startUs: count, endUs: count };
  return z.object({
    ...span,
    gaps: z.array(z.object({ ...span, cause: z.enum(["early-buffer", "lost-blocks", "unknown"]) })),
    unrecordedUs: count,
    stalledRecords: count,
    depthLimited: z.boolean(),
    threads: count,
    threadsMixed: z.boolean(),
    shifts: z.array(z.string()),
    ending: z.enum([
      "paused",
      "returned",
      "inside",
      "early",
      "buffer-full",
      "truncated",
      "cut-short",
    ]),
    endsIn: z.array(z.string()),
    droppedRecords: z.optional(count),
    earlyDroppedRecords: z.optional(count),
    tooDeepRecords: z.optional(count),
    truncatedRecords: z.optional(count),
    packed: z.optional(
      z.object({
        version: count,
        content: z.enum(["calls", "samples"]),
        ring: z.boolean(),
        bytes: count,
        blocks: count,
        lostBlocks: count,
        overwrittenBlocks: count,
        lacksStart: z.boolean(),
        lacksEnd: z.boolean(),
        full: z.boolean(),
        dropped: count,
      }),
    ),
  });
}

/** The zod schema of a {@link Sampling}, for JSON that holds one. */
export function samplingSchema(): z.ZodMiniType<Sampling> {
  return z.object({ periodUs: z.int().check(z.positive()), samples: z.int().check(z.positive()) });
}
