import { checkOptions, checkShape, numberOption, plainName } from "@ub/text";
import {
  estimateOverhead,
  listShortfalls,
  type PassSummary,
  type Trace,
  UNRECORDED,
} from "@ub/trace-format";
import type { OverheadFigures, Summary } from "./summary";
import { partOf, type Sum, sumOf } from "./tally";
import { U_BOOT } from "./u-boot";
import { Waits } from "./waits";
import { Walk } from "./walk";

/** Options of {@link buildSummary}. */
export interface BuildSummaryOptions {
  /** How many rows each part keeps. All by default. */
  readonly top?: number | undefined;
}

/** A function with more than this share of the time is the trunk, and its calls are the steps. */
const TRUNK_SHARE = 0.9;

/** Says where a boot's time goes, in one pass. Memory does not grow with the records. */
export function buildSummary(trace: Trace, options: BuildSummaryOptions = {}): Summary {
  checkShape("trace", trace, "a Trace", ["dump", "names", "events"]);
  checkOptions(options);
  const top = numberOption("top", options.top, { least: 0, whole: true }) ?? Infinity;
  const walk = new Walk(trace);
  const waiting = new Waits(trace);
  let pass: PassSummary | undefined;
  const onEnd = (summary: PassSummary) => {
    pass = summary;
  };
  for (const batch of trace.events({ onEnd })) {
    walk.add(batch);
    waiting.add(batch);
  }

  const totalUs = sumOf(walk.levels[0]!.sums(), "totalUs");
  const whole = { trace, totalUs, top };
  const plainPart = (sums: readonly Sum[]) => partOf(whole, sums, () => ({}));
  const initcalls = plainPart(initcallsOf(walk, trace));
  const commands = plainPart(walk.commands.sums());
  const waits = waiting.part(whole);
  const coverage = pass?.coverage;
  const workUs = totalUs - (waits?.totalUs ?? 0);
  const summary: Summary = {
    version: 1,
    totalUs,
    calls: trace.sampling ? 0 : walk.events / 2 - walk.resumed,
    stages: walk.stages.part(whole, pass?.endUs ?? Infinity),
    initcalls,
    steps: initcalls || commands ? undefined : plainPart(stepsOf(walk, totalUs)),
    commands,
    drivers: walk.drivers.part(whole),
    waits,
    overhead:
      removedOverhead(trace, pass) ??
      presentOverhead(trace, walk.events - waiting.events, workUs, totalUs),
    missing: coverage ? listShortfalls(coverage) : [],
    sampling: trace.sampling,
    coverage,
  };
  const present = Object.entries(summary).filter(([, part]) => part !== undefined);
  return Object.fromEntries(present) as unknown as Summary;
}

/** Tracing starts inside an initcall runner, so until the next one its calls are the outermost. */
function initcallsOf(walk: Walk, { names }: Trace): Sum[] {
  const is = (pattern: RegExp, { func }: Sum) => pattern.test(plainName(names[func]!));
  const outermost = walk.outermost.sums();
  const isInitcall = (sum: Sum) =>
    !is(U_BOOT.phase, sum) && !is(U_BOOT.initcallRunner, sum) && names[sum.func] !== UNRECORDED;
  const beganInside = outermost.some((sum) => is(U_BOOT.initcall, sum));
  return [...(beganInside ? outermost : []), ...walk.initcalls.sums()].filter(isInitcall);
}

function stepsOf({ levels }: Walk, totalUs: number): Sum[] {
  let steps = levels[0]!.sums();
  for (const level of levels.slice(1)) {
    const hasTrunk = steps.some((sum) => sum.totalUs > TRUNK_SHARE * totalUs);
    // A trunk that spends its time by itself is the answer.
    if (!hasTrunk || sumOf(level.sums(), "totalUs") < totalUs / 2) break;
    steps = level.sums();
  }
  return steps;
}

function removedOverhead(trace: Trace, pass: PassSummary | undefined): OverheadFigures | undefined {
  if (!trace.overhead) return undefined;
  const { overheadUs: totalUs = 0, endUs = trace.startUs } = pass ?? {};
  const share = totalUs && totalUs / (totalUs + endUs - trace.startUs);
  return { ...trace.overhead, totalUs, share, removed: true };
}

/** `records` and `workUs` are what lies outside the waits. */
function presentOverhead(
  trace: Trace,
  records: number,
  workUs: number,
  wholeUs: number,
): OverheadFigures | undefined {
  const overhead = trace.thinned ? undefined : estimateOverhead(trace);
  const totalUs = Math.min(workUs, Math.round(records * (overhead?.recordUs ?? 0)));
  if (!overhead || totalUs === 0) return undefined;
  return { ...overhead, totalUs, share: totalUs / wholeUs, removed: false };
}
