import { parseJson } from "@ub/text";
import * as z from "zod/mini";
import { type Bootstage, MAX_RECORDS } from "./bootstage";

/** Reads what `formatBootstage` wrote as JSON. */
export function parseBootstageJson(text: string, file: string | undefined): Bootstage {
  const name = z.string();
  const us = z.int().check(z.nonnegative());
  const flag = z.optional(z.literal(true));
  const mark = z.object({ name, timeUs: us, elapsedUs: us, failed: flag });
  const schema = z.object({
    version: z.literal(1),
    totalUs: us,
    marks: z.array(mark).check(z.minLength(1), z.maxLength(MAX_RECORDS)),
    accumulated: z.array(z.object({ name, totalUs: us })).check(z.maxLength(MAX_RECORDS)),
    incomplete: flag,
  });
  const fix = "write it again with 'proftool stages FILE -f json'";
  const refusal = { code: "bad-bootstage", wanted: "the timings of a boot", fix, file };
  return { ...parseJson(text, schema, refusal), diagnostics: [] };
}
