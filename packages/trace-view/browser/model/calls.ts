import { type EventColumns, ORIGINS } from "../../src/data";
import { childrenOf, firstWhere, NONE, type Range, type Spans } from "./spans";

/** The timeline. The whole part of a start or an end is the time that the clock showed. */
export interface Calls extends Spans {
  /** The `EventOrigin` of each call's entry and exit. */
  readonly entries: Uint8Array;
  readonly exits: Uint8Array;
  /** By span, for those that stand for a run of short calls. */
  readonly merged: ReadonlyMap<number, { readonly calls: number; readonly busyUs: number }>;
}

/**
 * Pairs the events. With `spread`, those of one microsecond share it evenly, so that a call which
 * the clock could not time still has a width.
 */
export function readCalls(
  { codes, stepsUs, merged }: Record<keyof EventColumns, Float64Array>,
  mergedFunction: number,
  spread: boolean,
): Calls {
  const count = codes.length / 2;
  const integers = () => new Int32Array(count);
  const [functions, depths, parents, order] = [integers(), integers(), integers(), integers()];
  const [starts, ends] = [new Float64Array(count), new Float64Array(count)];
  const [entries, exits] = [new Uint8Array(count), new Uint8Array(count)];
  const runs = new Map<number, { calls: number; busyUs: number }>();
  let [open, next, nowUs, time] = [NONE, 0, 0, 0];
  for (let first = 0, end = 0; first < codes.length; first = end) {
    nowUs += stepsUs[first]!;
    for (end = first + 1; stepsUs[end] === 0; ) end++;
    for (let i = first; i < end; i++) {
      const code = codes[i]!;
      time = spread ? nowUs + (i - first) / (end - first) : nowUs;
      if (code < ORIGINS) {
        ends[open] = time;
        exits[open] = code;
        open = parents[open]!;
        continue;
      }
      functions[next] = Math.floor(code / ORIGINS) - 1;
      entries[next] = code % ORIGINS;
      starts[next] = time;
      parents[next] = open;
      depths[next] = open === NONE ? 0 : depths[open]! + 1;
      order[next] = next;
      if (functions[next] === mergedFunction) {
        runs.set(next, { calls: merged[2 * runs.size]!, busyUs: merged[2 * runs.size + 1]! });
      }
      open = next++;
    }
  }
  const extent: Range = [starts[0]!, Math.max(time, starts[0]! + 1)];
  return { functions, depths, parents, starts, ends, order, extent, entries, exits, merged: runs };
}

export function lengthOf({ starts, ends, merged }: Calls, call: number): number {
  return merged.get(call)?.busyUs ?? Math.floor(ends[call]!) - Math.floor(starts[call]!);
}

export function selfTimeOf(calls: Calls, call: number): number {
  const less = (us: number, child: number) => us - lengthOf(calls, child);
  return childrenOf(calls, call).reduce(less, lengthOf(calls, call));
}

/** Where a moment of one timeline lies in another of the same calls. */
export function sameMoment(from: Calls, time: number, to: Calls): number {
  const next = firstWhere(from.starts.length, (call) => from.starts[call]! > time);
  const [[a, b], [c, d]] = [from, to].map(({ starts, extent }) => [
    starts[next - 1] ?? extent[0],
    starts[next] ?? extent[1],
  ]) as [[number, number], [number, number]];
  return b > a ? c + ((time - a) * (d - c)) / (b - a) : c;
}
