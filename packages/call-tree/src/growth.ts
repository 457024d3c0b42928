import type { Diagnostic } from "@ub/diagnostics";
import {
  booleanOption,
  checkOptions,
  formatCount,
  formatDuration,
  numberOption,
  refuseArgument,
} from "@ub/text";
import { checkDiff, type Diff } from "./diff";
import { describeChange } from "./format-diff";

/** How much longer a run may take: a time, or a percentage of the earlier run. */
export type GrowthLimit = { readonly us: number } | { readonly percent: number };

/** Options of {@link checkGrowth}. */
export interface CheckGrowthOptions {
  /** Judge the times as they are, and make each of the diff's doubts a note. */
  readonly allowIncomplete?: boolean | undefined;
}

/**
 * Gives an error if the total time grew by more than the limit, and one for each of the diff's
 * doubts, since an incomplete trace looks like a saving. Otherwise it gives nothing.
 */
export function checkGrowth(
  diff: Diff,
  limit: GrowthLimit,
  options: CheckGrowthOptions = {},
): readonly Diagnostic[] {
  checkDiff(diff);
  checkOptions(options);
  const allowed = booleanOption("allowIncomplete", options.allowIncomplete);
  const doubts = (diff.doubts ?? []).map(({ message, fix }): Diagnostic => {
    const code = "growth-unknown";
    if (allowed) return { code, severity: "note", message };
    return {
      code,
      severity: "error",
      message: `cannot tell whether the time grew: ${message}`,
      fix: `${fix}; or add --allow-incomplete`,
    };
  });
  return [...doubts, ...checkTime(diff, limitArgument(limit))];
}

function limitArgument(limit: GrowthLimit): GrowthLimit {
  const given: { us?: unknown; percent?: unknown } = Object(limit);
  const us = numberOption("limit.us", given.us);
  const percent = numberOption("limit.percent", given.percent);
  if (us !== undefined) return { us };
  if (percent !== undefined) return { percent };
  return refuseArgument("limit", "such as { us: 2000 } or { percent: 5 }", limit);
}

function checkTime(diff: Diff, limit: GrowthLimit): Diagnostic[] {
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
