import type { Diagnostic } from "@ub/diagnostics";
import {
  booleanOption,
  checkOptions,
  checkShape,
  describeChange,
  formatCount,
  formatDuration,
  numberOption,
  refuseArgument,
} from "@ub/text";
import type { Diff } from "./diff";

/** How much longer a run may take: a time, or a percentage of the earlier run. */
export type GrowthLimit = { readonly us: number } | { readonly percent: number };

/** Options of {@link checkGrowth}. */
export interface CheckGrowthOptions {
  /** Judge the times as they are, and make each of the diff's doubts a note. */
  readonly allowIncomplete?: boolean | undefined;
}

/**
 * Gives an error if the total time grew by more than the limit, and one for each of the diff's
 * doubts, since an incomplete trace looks like a saving. With several runs, only growth that stands
 * clear of the noise counts, and there is a warning if they are too few to tell.
 */
export function checkGrowth(
  diff: Pick<Diff, "totalUs" | "doubts" | "noise">,
  limit: GrowthLimit,
  options: CheckGrowthOptions = {},
): readonly Diagnostic[] {
  checkShape("diff", diff, "a Diff from buildDiff", ["totalUs"]);
  checkShape("diff.totalUs", diff.totalUs, "a Change, as in a Diff from buildDiff", ["delta"]);
  checkOptions(options);
  const allowed = booleanOption("allowIncomplete", options.allowIncomplete);
  const doubts = (diff.doubts ?? []).map(({ message, fix }): Diagnostic => {
    const doubt = { code: "growth-unknown", message };
    if (allowed) return { ...doubt, severity: "note" };
    return {
      ...doubt,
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

function checkTime(
  { totalUs, noise }: Pick<Diff, "totalUs" | "noise">,
  limit: GrowthLimit,
): Diagnostic[] {
  const { before, delta } = totalUs;
  // The nudge undoes the rounding of a decimal percentage, so that growth of just that much passes.
  const allowedUs = Math.floor("us" in limit ? limit.us : (before * limit.percent) / 100 + 1e-6);
  // Whole microseconds, since rounded figures may look equal.
  const exact = `${formatCount(allowedUs)} us`;
  const allowed = `the limit of ${"us" in limit ? exact : `${limit.percent}% (${exact})`}`;
  const whole = describeChange(totalUs, formatDuration);
  const grewUs = noise?.clearUs ?? delta;
  if (grewUs > allowedUs) {
    const growth = `${formatCount(grewUs)} us${noise ? " clear of the noise" : ""}`;
    return [
      {
        code: "time-grew",
        severity: "error",
        message: `the time grew by ${growth}, more than ${allowed}: ${noise ? "the whole went " : ""}${whole}`,
        fix: "look at what grew, or raise the limit",
      },
    ];
  }
  if (!noise) return [];
  const isTooFew = noise.falseAlarmRate === undefined;
  if (!isTooFew && delta <= allowedUs) return [];
  return [
    {
      code: "too-few-runs",
      severity: "warning",
      message: `${noise.beforeRuns} and ${noise.afterRuns} runs are too few to tell whether the time grew by more than ${allowed}: their mean went ${whole}`,
      fix: isTooFew
        ? "give at least 3 runs on each side, better 5"
        : "give more runs, or quieter ones",
    },
  ];
}
