import * as z from "zod/mini";
import type { Overhead } from "../trace";

/** The zod schema of an {@link Overhead}, for JSON that holds one. */
export function overheadSchema(): z.ZodMiniType<Overhead> {
  return z.object({
    recordUs: z.number().check(z.nonnegative()),
    source: z.enum(["given", "records", "bootstage"]),
  });
}
