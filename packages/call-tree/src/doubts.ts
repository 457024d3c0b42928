import { countOf, formatDuration, plainName } from "@ub/text";
import { type Coverage, listShortfalls, UNRECORDED } from "@ub/trace-format";
import type { Report } from "./report";

/** A reason why a change in time may be only a change in what was recorded. */
export interface Doubt {
  readonly message: string;
  readonly fix: string;
}

/** Holds every run against the other side's first, and says which runs each doubt is about. */
export function findDoubtsOfRuns(before: readonly Report[], after: readonly Report[]): Doubt[] {
  if (before.length + after.length === 2) return findDoubts(before[0]!, after[0]!);
  const pairs = [...after.map((_, j) => [0, j]), ...before.slice(1).map((_, i) => [i + 1, 0])];
  const doubts = new Map<string, Doubt>();
  for (const [i, j] of pairs as [number, number][]) {
    for (const { message, fix } of findDoubts(before[i]!, after[j]!)) {
      const named = message
        .replace("the later trace", `later run ${j + 1}`)
        .replace(/the earlier (trace|one)/, `earlier run ${i + 1}`);
      // A fault of a first run shows against every other, and is said once.
      const key = message.includes("the earlier one") ? message : named;
      if (!doubts.has(key)) doubts.set(key, { message: named, fix });
    }
  }
  return [...doubts.values()];
}

/** Finds what the later trace lacks that would pass for a saving. */
function findDoubts(before: Report, after: Report): Doubt[] {
  if (!after.coverage) return [];
  return [
    doubtLosses(after.coverage),
    doubtKinds(before, after) ?? doubtEnding(before.coverage, after.coverage),
    doubtClock(before.coverage, after.coverage),
    doubtGaps(after, after.coverage),
  ].filter((doubt) => doubt !== undefined);
}

function doubtKinds(before: Report, after: Report): Doubt | undefined {
  if (Boolean(before.overhead) !== Boolean(after.overhead)) {
    return {
      message: `only the ${after.overhead ? "later" : "earlier"} run has the tracing overhead taken out`,
      fix: "give --overhead for both, or for neither",
    };
  }
  if (Boolean(before.sampling) === Boolean(after.sampling)) return undefined;
  const kindOf = ({ sampling }: Report) => (sampling ? "samples" : "calls");
  return {
    message: `the later trace holds ${kindOf(after)} and the earlier one ${kindOf(before)}, and only recording calls slows the code`,
    fix: "record both in one way",
  };
}

/** The time of a lost start, or of lost samples, is nowhere in the trace. */
function doubtLosses(after: Coverage): Doubt | undefined {
  const isSampled = after.packed?.content === "samples";
  const loss = listShortfalls(after).find(
    ({ kind }) => kind === "start" || (kind === "gap" && isSampled),
  );
  return loss && { message: `the later trace ${loss.message}`, fix: loss.fix };
}

function doubtEnding(before: Coverage | undefined, after: Coverage): Doubt | undefined {
  const later = explainEnding(after);
  if (later) return { fix: later.fix, message: `the later trace ${later.message}` };
  if (!before || endAlike(before, after)) return undefined;
  const earlier = explainEnding(before);
  if (earlier) return { fix: earlier.fix, message: `the earlier trace ${earlier.message}` };
  return {
    message: `the later trace ends ${placeOf(after, before)} and the earlier one ${placeOf(before, after)}, as when a buffer is full or a dump is truncated`,
    fix: "end both captures at one place, with buffers that hold all of them",
  };
}

function explainEnding(coverage: Coverage) {
  return listShortfalls(coverage).find(({ kind }) => kind === "end");
}

function endAlike(a: Coverage, b: Coverage): boolean {
  if (a.ending !== b.ending) return false;
  return a.ending !== "inside" || firstDifference(a, b) < 0;
}

/** Only one of the traces may have the entries of the outermost calls, so those do not count. */
function firstDifference(a: Coverage, b: Coverage): number {
  // The compiler numbers its clones anew in each build.
  return a.endsIn
    .slice(0, b.endsIn.length)
    .findIndex((name, i) => plainName(name) !== plainName(b.endsIn[i]!));
}

function placeOf(coverage: Coverage, other: Coverage): string {
  const name = coverage.endsIn[Math.max(0, firstDifference(coverage, other))];
  return name === undefined ? "with no call open" : `in ${name}`;
}

function doubtClock(before: Coverage | undefined, after: Coverage): Doubt | undefined {
  const neverRan = after.endUs === after.startUs;
  // A board whose timer starts late stalls alike in every boot.
  if (!neverRan && after.stalledRecords <= 1.25 * (before?.stalledRecords ?? 0)) return undefined;
  const length = neverRan ? "throughout" : `for about ${countOf(after.stalledRecords, "record")}`;
  return {
    message: `the later trace's clock stood still ${length}`,
    fix: "check that the board's timer runs for as long as it records",
  };
}

/** The whole includes the gaps, but a selection may have lost calls in them. */
function doubtGaps({ functions }: Report, { unrecordedUs }: Coverage): Doubt | undefined {
  const countedUs = functions.find(({ name }) => name === UNRECORDED)?.selfUs ?? 0;
  if (countedUs >= unrecordedUs) return undefined;
  return {
    message: `the later trace has no records for ${formatDuration(unrecordedUs)}, in which selected calls may have run`,
    fix: "record it without a gap, or compare without filters",
  };
}
