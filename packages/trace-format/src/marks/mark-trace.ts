// Bootstage reads timer_get_boot_us() and the tracer timer_get_us(), which a board may count from
// different moments. The trace has the calls that made the marks, and so shows how the two relate.
import type { Diagnostic } from "@ub/diagnostics";
import {
  checkOptions,
  checkShape,
  formatDuration,
  numberOption,
  refuseArgument,
  stringArgument,
} from "@ub/text";
import { CLOCK_MASK } from "../dump/format";
import type { Trace, TraceMark } from "../trace";
import { MARK_MAKERS } from "../u-boot";
import { findMarkCalls, type MarkCall } from "./mark-calls";

/** Options of {@link markTrace}. */
export interface MarkTraceOptions {
  /** Where the marks came from, for diagnostics. */
  readonly file?: string | undefined;
}

/** A mark, and the calls in the trace that may have made it. */
interface Anchor extends TraceMark {
  readonly calls: readonly MarkCall[];
}

interface Placing {
  readonly marks: readonly TraceMark[];
  readonly remark?: Omit<Diagnostic, "code">;
}

/** Two readings of one slow timer may be rounded differently. */
const SLACK_US = 50;
const PERIOD_US = CLOCK_MASK + 1;

/**
 * Gives a trace with a boot's bootstage marks, moved onto its own clock. If the clocks differ or
 * cannot be compared, a diagnostic says so. It makes a pass, so call it before `filterTrace`.
 */
export function markTrace(
  trace: Trace,
  marks: readonly TraceMark[],
  options: MarkTraceOptions = {},
): Trace {
  checkShape("trace", trace, "a Trace", ["events", "symbols"]);
  const given = sinceLastRestart(marksArgument(marks));
  checkOptions(options);
  const file = stringArgument("file", options.file ?? trace.dump.file);
  const { calls, endUs } = findMarkCalls(trace);
  const anchors = given.flatMap((mark) => {
    const made = (MARK_MAKERS.get(mark.name) ?? [mark.name]).flatMap((f) => calls.get(f) ?? []);
    return made.length > 0 ? { ...mark, calls: made } : [];
  });
  const placed =
    anchors.length > 0 ? placeByCalls(given, anchors) : placeOnTrust(given, trace.startUs, endUs);
  const remarks = placed.remark ? [{ code: "stage-clock", place: { file }, ...placed.remark }] : [];
  return { ...trace, marks: placed.marks, diagnostics: [...trace.diagnostics, ...remarks] };
}

function marksArgument(marks: readonly TraceMark[]): TraceMark[] {
  if (!Array.isArray(marks)) refuseArgument("marks", "a list, such as a Bootstage's marks", marks);
  return marks.map((mark: TraceMark, i) => {
    checkShape(`marks[${i}]`, mark, "a mark with a name and a timeUs", ["name", "timeUs"]);
    const timeUs = numberOption(`marks[${i}].timeUs`, mark.timeUs ?? Number.NaN, { least: 0 })!;
    return { name: stringArgument(`marks[${i}].name`, mark.name), timeUs };
  });
}

/** An earlier phase's marks are on a clock of their own if the time goes back after them. */
function sinceLastRestart(marks: readonly TraceMark[]): readonly TraceMark[] {
  const restart = marks.findLastIndex(({ timeUs }, i) => timeUs < (marks[i - 1]?.timeUs ?? 0));
  return marks.slice(Math.max(0, restart));
}

function placeByCalls(marks: readonly TraceMark[], anchors: readonly Anchor[]): Placing {
  const fits = (shiftUs: number) =>
    anchors.every(({ timeUs, calls }) =>
      calls.some(
        ({ fromUs, toUs }) =>
          timeUs + shiftUs >= fromUs - SLACK_US && timeUs + shiftUs <= toUs + SLACK_US,
      ),
    );
  const moved = (shiftUs: number) => marks.map((m) => ({ ...m, timeUs: m.timeUs + shiftUs }));
  const shiftsUs = anchors[0]!.calls.map(({ fromUs }) => fromUs - anchors[0]!.timeUs);
  // A trace keeps only the low bits of the clock.
  const wrapsUs = Math.round(shiftsUs[0]! / PERIOD_US) * PERIOD_US;
  if (fits(wrapsUs)) return { marks: moved(wrapsUs) };

  // One mark would fit some shift whichever boot it came from.
  const shiftUs = anchors.length > 1 ? shiftsUs.find(fits) : undefined;
  if (shiftUs !== undefined) {
    const gap = `${formatDuration(Math.abs(shiftUs))} ${shiftUs > 0 ? "behind" : "ahead of"}`;
    const message = `bootstage's clock is ${gap} the trace's, so the marks were moved by that much`;
    return { marks: moved(shiftUs), remark: { severity: "note", message } };
  }
  const used = new Set<MarkCall>();
  const shown = anchors.flatMap(({ name, calls }) => {
    const call = calls.find((one) => !used.has(one));
    if (!call) return [];
    used.add(call);
    return { name, timeUs: call.fromUs };
  });
  return {
    marks: shown.sort((a, b) => a.timeUs - b.timeUs),
    remark: {
      severity: "warning",
      message: `the marks' times do not fit the trace: they are from another boot, or a clock of another rate. ${shown.length} of ${marks.length} are put where the trace shows them being made, and the rest are left out`,
      fix: "give the bootstage data of the traced boot",
    },
  };
}

function placeOnTrust(marks: readonly TraceMark[], startUs: number, endUs: number): Placing {
  if (marks.some(({ timeUs }) => timeUs > 0 && timeUs >= startUs && timeUs <= endUs)) {
    const message =
      "the trace does not show these marks being made, so bootstage's clock is taken to be the trace's, unchecked";
    return { marks, remark: { severity: "note", message } };
  }
  const span = `${formatDuration(startUs)} to ${formatDuration(endUs)}`;
  const message = `no mark falls in the trace, which runs from ${span}: it covers another part of the boot, or its clock is not bootstage's`;
  return { marks: [], remark: { severity: "note", message } };
}
