import { EventKind, type Trace } from "@ub/trace-format";

/** Where to cut a set of calls so that few enough remain. */
export interface Cutoff {
  /** The calls that are shorter than this are merged. */
  readonly minTimeUs: number;
  /** A pause this long parts two runs of merged calls, so that a caller's own time still shows. */
  readonly pauseUs: number;
  readonly kept: number;
  readonly merged: number;
}

/** Cutoffs that read well: 0, 1, 2, 5, 10, 20, 50 us and so on, to past the length of any call. */
const STEPS_US: readonly number[] = Array.from({ length: 50 }, (_, step) =>
  step === 0 ? 0 : [5, 1, 2][step % 3]! * 10 ** Math.floor((step - 1) / 3),
);

/** Makes a pass to find the lowest step that leaves at most `limit` calls. */
export function findCutoff(trace: Trace, limit: number): Cutoff {
  const counts = STEPS_US.map(() => 0);
  const startsUs: number[] = [];
  let [firstUs, lastUs] = [Infinity, 0];
  for (const { length, kinds, timesUs } of trace.events()) {
    for (let i = 0; i < length; i++) {
      if (kinds[i] === EventKind.entry) {
        startsUs.push(timesUs[i]!);
        continue;
      }
      lastUs = timesUs[i]!;
      firstUs = Math.min(firstUs, startsUs[0]!);
      const durationUs = lastUs - startsUs.pop()!;
      let reached = 0;
      while (durationUs >= STEPS_US[reached + 1]!) reached++;
      counts[reached]!++;
    }
  }
  const all = counts.reduce((sum, count) => sum + count, 0);
  let kept = all;
  let step = 0;
  while (kept > limit) kept -= counts[step++]!;
  const minTimeUs = STEPS_US[step]!;
  // No more than `limit` pauses are that long.
  const pauseUs = Math.max(minTimeUs, (lastUs - firstUs) / limit);
  return { minTimeUs, pauseUs, kept, merged: all - kept };
}
