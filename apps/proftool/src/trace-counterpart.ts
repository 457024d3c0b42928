import { estimateOverhead, filterTrace, removeOverhead, type Trace } from "@ub/trace-format";
import type { StagedTrace } from "./trace-stages";

/** The same calls without their overhead, or with it if `--overhead` took it out. */
export async function counterpartOf(staged: StagedTrace): Promise<Trace | undefined> {
  const { traced, timed, filters } = staged;
  const overhead = timed.overhead ? undefined : estimateOverhead(traced);
  if (!timed.overhead && !overhead?.recordUs) return undefined;
  const other = overhead ? removeOverhead(traced, overhead) : traced;
  const [fromUs, toUs] = [filters.fromUs, filters.toUs].map(
    (us) => us && sameMoment(timed, us, other),
  );
  return filterTrace(other, { ...filters, fromUs, toUs });
}

/** Where a time since the start of one trace lies in another that has the same events. */
function sameMoment(from: Trace, us: number, to: Trace): number {
  const here = stepWhere(from, (_, eventUs) => eventUs > us);
  const there = stepWhere(to, (event) => event === here.event);
  return Math.min(there.fromUs + us - here.fromUs, there.toUs);
}

/** The first event that passes a test, and the times of the one before it and of itself. */
function stepWhere(trace: Trace, test: (event: number, us: number) => boolean) {
  let [event, fromUs] = [0, 0];
  for (const { length, timesUs } of trace.events()) {
    for (let i = 0; i < length; i++, event++) {
      const toUs = timesUs[i]! - trace.startUs;
      if (test(event, toUs)) return { event, fromUs, toUs };
      fromUs = toUs;
    }
  }
  return { event, fromUs, toUs: Infinity };
}
