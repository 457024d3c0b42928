import type { Diagnostic } from "@ub/diagnostics";
import { formatCount, formatDuration } from "@ub/text";
import type { Diff } from "./diff";
import { describeChange } from "./format-diff";

/** How much longer a run may take: a time, or a percentage of the earlier run. */
export type GrowthLimit = { readonly us: number } | { readonly percent: number };

/** Gives one error if the total time grew by more than the limit, and otherwise none. */
export function checkGrowth(diff: Diff, limit: GrowthLimit): readonly Diagnostic[] {
  const { before, delta } = diff.totalUs;
  // The nudge undoes the rounding of a decimal percentage, so that growth of just that much passes.
  const allowedUs = Math.floor("us" in limit ? limit.us : (before * limit.percent) / 100 + 1e-6);
  if (delta <= allowedUs) return [];
  // Whole microseconds, since rounded figures may look equal.
  const exact = `${formatCount(allowedUs)} us`;
  const allowed = "us" in limit ? exact : `${limit.percent}% (${exact})`;
  return [
    {
      code: "time-grew",
      severity: "error",
      message: `the time grew by ${formatCount(delta)} us, more than the limit of ${allowed}: ${describeChange(diff.totalUs, formatDuration)}`,
      fix: "look at the functions that grew, or raise the limit",
    },
  ];
}
