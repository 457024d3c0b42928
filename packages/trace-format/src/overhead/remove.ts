import { type Diagnostic, fail } from "@ub/diagnostics";
import { checkShape, numberOption, refuseArgument } from "@ub/text";
import { type EventBatch, EventKind, EventOrigin } from "../events/batch";
import { waitFinder } from "../events/waits";
import { requireCalls } from "../samples/sampling";
import type { EventsOptions, Overhead, PassSummary, Trace } from "../trace";
import { roleOf } from "../u-boot";
import { estimateOverhead, measureTickUs } from "./estimate";

const SOURCES = {
  given: "as given",
  records: "as the cheapest steps suggest",
  bootstage: "as an untraced boot suggests",
};

/**
 * Gives a trace with the same events, whose times are an estimate of those without tracing. Delays
 * and polling loops keep their length. `overhead` is what a record costs: `"auto"`, microseconds, or
 * what `estimateOverhead` or `calibrateOverhead` gave. Call it before `filterTrace`.
 */
export function removeOverhead(trace: Trace, overhead: Overhead | number | "auto" = "auto"): Trace {
  checkShape("trace", trace, "a Trace", ["dump", "events"]);
  if (trace.overhead || trace.thinned) {
    throw new TypeError("trace must have all its records and times, so remove the overhead first");
  }
  requireCalls(trace, "taking out overhead");
  const cost = overheadArgument(trace, overhead);
  const tickUs = measureTickUs(trace.dump);
  const note: Diagnostic = {
    code: "overhead-estimate",
    severity: "note",
    place: { file: trace.dump.file },
    message: `times are estimates, less tracing overhead (${describeOverhead(cost)}) outside delays and polling loops`,
  };
  const start = () => new UntracedClock(trace, cost.recordUs, tickUs);
  return {
    ...trace,
    overhead: cost,
    ...(trace.marks && { marks: moveMarks(trace, start()) }),
    diagnostics: [...trace.diagnostics, note],
    events: (options = {}) => pass(trace, start(), options),
  };
}

/** Says what a record costs and how that is known, such as `0.43 us a record, as given`. */
export function describeOverhead(overhead: Overhead): string {
  checkShape("overhead", overhead, "an Overhead", ["recordUs", "source"]);
  return `${+overhead.recordUs.toPrecision(3)} us a record, ${SOURCES[overhead.source]}`;
}

function overheadArgument(trace: Trace, overhead: Overhead | number | "auto"): Overhead {
  if (overhead === "auto") return estimateOverhead(trace) ?? refuseShort(trace);
  const { recordUs, source = "given" }: Partial<Overhead> =
    typeof overhead === "number" ? { recordUs: overhead } : Object(overhead);
  if (!Number.isFinite(recordUs) || !Object.hasOwn(SOURCES, source)) {
    refuseArgument("overhead", '"auto", microseconds or an Overhead', overhead);
  }
  return { recordUs: numberOption("overhead", recordUs, { least: 0 })!, source };
}

function refuseShort({ dump }: Trace): never {
  fail({
    code: "overhead-unknown",
    place: { file: dump.file },
    message: "the trace repeats too few calls to show what a record costs",
    fix: "give the time, such as --overhead 0.4us; the summary of a longer trace from that board has it",
  });
}

function* pass(trace: Trace, clock: UntracedClock, options: EventsOptions): Generator<EventBatch> {
  const onEnd = (summary: PassSummary) => {
    const endUs = clock.at(summary.endUs);
    options.onEnd?.({ ...summary, endUs, overheadUs: summary.endUs - endUs });
  };
  for (const batch of trace.events({ ...options, onEnd })) yield clock.retime(batch);
}

/** A mark lies as far after the event before it as it did, unless that is past the next. */
function moveMarks(trace: Trace, clock: UntracedClock): NonNullable<Trace["marks"]> {
  const marks = (trace.marks ?? []).map((mark) => ({ ...mark }));
  const waiting = marks.toSorted((a, b) => b.timeUs - a.timeUs);
  let removedUs = 0;
  for (const batch of waiting.length > 0 ? trace.events() : []) {
    const { timesUs } = clock.retime(batch);
    for (let i = 0; i < batch.length && waiting.length > 0; i++) {
      while (waiting.length > 0 && waiting.at(-1)!.timeUs <= batch.timesUs[i]!) {
        const mark = waiting.pop()!;
        mark.timeUs = Math.min(mark.timeUs - removedUs, timesUs[i]!);
      }
      removedUs = batch.timesUs[i]! - timesUs[i]!;
    }
  }
  for (const mark of waiting) mark.timeUs -= removedUs;
  return marks;
}

/** The clock as it would have run without the tracer, through one pass. */
class UntracedClock {
  private readonly findWaits: ReturnType<typeof waitFinder>;
  private timesUs = new Float64Array(0);
  private lastUs: number;
  private removedUs = 0;
  /** What is still to be taken out. A step is timed in whole ticks, so it may seem shorter than it was. */
  private owedUs = 0;
  private readonly maxOwedUs: number;
  /** The function that copies the early records, whose time is all the tracer's. */
  private handover = -1;
  private named = 0;

  constructor(
    private readonly trace: Trace,
    private readonly recordUs: number,
    tickUs: number,
  ) {
    this.findWaits = waitFinder(trace);
    this.lastUs = trace.startUs;
    this.maxOwedUs = tickUs + 2 * recordUs;
  }

  /** What it reads at a time no earlier than the last event's. */
  at(timeUs: number): number {
    return timeUs - Math.floor(this.removedUs);
  }

  retime(batch: EventBatch): EventBatch {
    const { length, kinds, origins, functions, callerOffsets } = batch;
    if (this.timesUs.length < length) this.timesUs = new Float64Array(2 * length);
    for (const { names } = this.trace; this.named < names.length; this.named++) {
      if (roleOf(names[this.named]!) === "handover") this.handover = this.named;
    }
    let done = 0;
    for (const { start, end } of this.findWaits(batch)) {
      this.shorten(batch, done, start);
      for (let i = start; i < end; i++) this.timesUs[i] = this.at(batch.timesUs[i]!);
      this.lastUs = batch.timesUs[end - 1]!;
      done = end;
    }
    this.shorten(batch, done, length);
    return { length, kinds, origins, functions, callerOffsets, timesUs: this.timesUs };
  }

  private shorten(batch: EventBatch, start: number, end: number): void {
    const { kinds, origins, functions, timesUs: tracedUs } = batch;
    const { timesUs, recordUs, maxOwedUs, handover } = this;
    let { lastUs, removedUs, owedUs } = this;
    for (let i = start; i < end; i++) {
      const timeUs = tracedUs[i]!;
      // Other events cost the board nothing, or come only on request.
      if (origins[i] === EventOrigin.recorded) {
        const stepUs = timeUs - lastUs;
        const isCopy = functions[i] === handover && kinds[i] === EventKind.exit;
        const takenUs = isCopy ? stepUs : Math.min(owedUs + recordUs, stepUs);
        owedUs = isCopy ? 0 : Math.min(owedUs + recordUs - takenUs, maxOwedUs);
        removedUs += takenUs;
      }
      lastUs = timeUs;
      timesUs[i] = timeUs - Math.floor(removedUs);
    }
    this.lastUs = lastUs;
    this.removedUs = removedUs;
    this.owedUs = owedUs;
  }
}
