import type { Place } from "@ub/diagnostics";

/** The place of a whole input, which may have no name. */
export function originOf(file: string | undefined): Place {
  return file === undefined ? {} : { file };
}
