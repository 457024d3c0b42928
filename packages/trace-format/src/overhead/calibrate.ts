import { fail } from "@ub/diagnostics";
import { checkOptions, checkShape, refuseArgument, stringArgument } from "@ub/text";
import { findMarkCalls } from "../marks/mark-calls";
import type { Overhead, Trace, TraceMark } from "../trace";
import { ACCUMULATORS, MARK_FUNCTIONS, MARK_MAKERS, TIMER_FUNCTIONS } from "../u-boot";
import { estimateOverhead } from "./estimate";
import { removeOverhead } from "./remove";

/** Bootstage's timings of a boot without tracing, as `@ub/bootstage` reads them. */
export interface UntracedBoot {
  readonly marks: readonly TraceMark[];
  readonly accumulated: readonly { readonly name: string; readonly totalUs: number }[];
}

/** Options of {@link calibrateOverhead}. */
export interface CalibrateOverheadOptions {
  /** Where the timings came from, for diagnostics. */
  readonly file?: string | undefined;
}

/** A stretch with fewer records than this says more of the noise than of their cost. */
const FEWEST_RECORDS = 200;
/** The cheapest steps are never this many times dearer than a record. */
const MAX_ESTIMATE_RATIO = 4;

/**
 * Finds what a record costs from the stages that both the trace and an untraced boot have. Each
 * gives a cost; the result is their median, weighted to those with many records close together.
 */
export function calibrateOverhead(
  trace: Trace,
  untraced: UntracedBoot,
  options: CalibrateOverheadOptions = {},
): Overhead {
  checkShape("trace", trace, "a Trace", ["dump", "events"]);
  checkShape("untraced", untraced, "a Bootstage", ["marks", "accumulated"]);
  for (const key of ["marks", "accumulated"] as const) {
    if (!Array.isArray(untraced[key])) refuseArgument(`untraced.${key}`, "a list", untraced[key]);
  }
  checkOptions(options);
  const place = { file: stringArgument("file", options.file ?? "bootstage") };
  const code = "overhead-unknown";

  // How much a stage shrinks at a small trial cost tells how many of its records are not in waits.
  const guessUs = estimateOverhead(trace)?.recordUs ?? 0;
  const trialUs = guessUs / 2 || 0.001;
  const shrunk = measureStages(removeOverhead(trace, trialUs), untraced);
  const costs = measureStages(removeOverhead(trace, 0), untraced)
    .map(({ tracedUs, untracedUs }, i) => {
      const records = (tracedUs - shrunk[i]!.tracedUs) / trialUs;
      const recordUs = (tracedUs - untracedUs) / records;
      return { records, recordUs, weight: records ** 2 / tracedUs };
    })
    .filter(({ records }) => records >= FEWEST_RECORDS)
    .sort((a, b) => a.recordUs - b.recordUs);

  let left = costs.reduce((sum, { weight }) => sum + weight, 0) / 2;
  const median = costs.find(({ weight }) => {
    left -= weight;
    return left <= 0;
  });
  if (!median) {
    const message = `it has no stage that ${trace.dump.file} shows from start to end`;
    const fix = "trace a whole boot with CONFIG_BOOTSTAGE on, or use --overhead auto";
    fail({ code, place, message, fix });
  }
  if (median.recordUs <= guessUs / MAX_ESTIMATE_RATIO) {
    const message = `its stages are hardly shorter than in ${trace.dump.file}, so that boot was traced too`;
    fail({ code, place, message, fix: "give the bootstage data of a build without FTRACE=1" });
  }
  return { recordUs: +median.recordUs.toPrecision(3), source: "bootstage" };
}

function measureStages(trace: Trace, { marks, accumulated }: UntracedBoot) {
  const { calls } = findMarkCalls(trace, [...MARK_FUNCTIONS, ...TIMER_FUNCTIONS]);
  // A function that makes several marks does not show which is which.
  const anchors = marks.flatMap(({ name, timeUs }) => {
    const made = (MARK_MAKERS.get(name) ?? [name]).flatMap((maker) => calls.get(maker) ?? []);
    return made.length === 1 ? { tracedUs: made[0]!.fromUs, untracedUs: timeUs } : [];
  });
  const between = anchors.slice(1).map(({ tracedUs, untracedUs }, i) => ({
    tracedUs: tracedUs - anchors[i]!.tracedUs,
    untracedUs: untracedUs - anchors[i]!.untracedUs,
  }));
  const within = accumulated.flatMap(({ name, totalUs }) => {
    const [start, end, more] = calls.get(ACCUMULATORS.get(name) ?? "") ?? [];
    return start && end && !more ? { tracedUs: end.fromUs - start.toUs, untracedUs: totalUs } : [];
  });
  return [...between, ...within];
}
