import { EventKind, type Trace } from "@ub/trace-format";

/** Where to cut a set of calls so that few enough remain. */
export interface Cutoff {
  /** The calls that are shorter than this are dropped. */
  readonly minTimeUs: number;
  readonly kept: number;
  readonly dropped: number;
}

/** Cutoffs that read well: 0, 1, 2, 5, 10, 20, 50 us and so on, to past the length of any call. */
const STEPS_US: readonly number[] = Array.from({ length: 50 }, (_, step) =>
  step === 0 ? 0 : [5, 1, 2][step % 3]! * 10 ** Math.floor((step - 1) / 3),
);

/** Counts lengths of time by the highest step that they reach. */
class DurationHistogram {
  private readonly counts = STEPS_US.map(() => 0);

  add(durationUs: number): void {
    let step = 0;
    while (durationUs >= STEPS_US[step + 1]!) step++;
    this.counts[step]!++;
  }

  /** The lowest step that leaves at most `limit`. */
  cutoff(limit: number): Cutoff {
    const all = this.counts.reduce((sum, count) => sum + count, 0);
    let kept = all;
    let step = 0;
    while (kept > limit) kept -= this.counts[step++]!;
    return { minTimeUs: STEPS_US[step]!, kept, dropped: all - kept };
  }
}

/** Makes a pass to find which calls to drop, and how many levels of calls there are. */
export function surveyCalls(trace: Trace, limit: number): { cutoff: Cutoff; depth: number } {
  const histogram = new DurationHistogram();
  const startsUs: number[] = [];
  let depth = 0;
  for (const { length, kinds, timesUs } of trace.events()) {
    for (let i = 0; i < length; i++) {
      if (kinds[i] === EventKind.entry) depth = Math.max(depth, startsUs.push(timesUs[i]!));
      else histogram.add(timesUs[i]! - startsUs.pop()!);
    }
  }
  return { cutoff: histogram.cutoff(limit), depth };
}

export function cutoffOf(durationsUs: Iterable<number>, limit: number): Cutoff {
  const histogram = new DurationHistogram();
  for (const durationUs of durationsUs) histogram.add(durationUs);
  return histogram.cutoff(limit);
}
