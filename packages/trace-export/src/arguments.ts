import { checkOptions, checkShape, stringArgument } from "@ub/text";
import type { Trace } from "@ub/trace-format";

export function checkTrace(trace: Trace): void {
  checkShape("trace", trace, "a Trace, from loadTrace or buildTrace", ["events", "dump"]);
}

/** Checks a trace and its options, and gives the name that a viewer is to show. */
export function titleOf(trace: Trace, options: { readonly title?: string | undefined }): string {
  checkTrace(trace);
  checkOptions(options);
  return stringArgument("title", options.title ?? trace.dump.file);
}
