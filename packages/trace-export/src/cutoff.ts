import { EventKind, type Trace } from "@ub/trace-format";

/** Where to cut a set of calls so that few enough remain. */
export interface Cutoff {
  /** The calls that are shorter than this are dropped. */
  readonly minTimeUs: number;
  readonly kept: number;
  readonly dropped: number;
}

/** Counts lengths of time in steps that read well: 0, 1, 2, 5, 10, 20, 50 us and so on. */
class DurationHistogram {
  private readonly counts = [0];
  private readonly steps = [0, 1];

  add(durationUs: number): void {
    const { counts, steps } = this;
    let step = 0;
    while (durationUs >= steps[step + 1]!) {
      if (++step < counts.length) continue;
      counts.push(0);
      steps.push([1, 2, 5][step % 3]! * 10 ** Math.floor(step / 3));
    }
    counts[step]!++;
  }

  /** The lowest step that leaves at most `limit`. */
  cutoff(limit: number): Cutoff {
    const all = this.counts.reduce((sum, count) => sum + count, 0);
    let kept = all;
    let step = 0;
    while (kept > limit) kept -= this.counts[step++]!;
    return { minTimeUs: this.steps[step]!, kept, dropped: all - kept };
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
