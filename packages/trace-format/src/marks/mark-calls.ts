import { EventKind } from "../events/batch";
import { sourceName } from "../symbols/clones";
import type { Trace } from "../trace";
import { MARK_FUNCTIONS } from "../u-boot";

/** A call in which bootstage read its clock. */
export interface MarkCall {
  readonly fromUs: number;
  readonly toUs: number;
}

/** A mark in a loop is made again and again, but only its first time is kept. */
const MAX_CALLS_EACH = 100;

/** Makes a pass for the calls that made marks, by the function that asked, and the trace's end. */
export function findMarkCalls(
  trace: Trace,
  markers: readonly string[] = MARK_FUNCTIONS,
): { calls: Map<string, MarkCall[]>; endUs: number } {
  const calls = new Map<string, MarkCall[]>();
  const makesMark: boolean[] = [];
  const open: number[] = [];
  let [fromUs, endUs] = [0, trace.startUs];
  for (const { length, kinds, functions, timesUs } of trace.events()) {
    for (const name of trace.names.slice(makesMark.length)) {
      makesMark.push(markers.includes(sourceName(name)));
    }
    for (let i = 0; i < length; i++) {
      const func = functions[i]!;
      if (kinds[i] === EventKind.entry) {
        open.push(func);
        if (makesMark[func]) fromUs = timesUs[i]!;
        continue;
      }
      open.pop();
      if (!makesMark[func] || open.length === 0) continue;
      const caller = sourceName(trace.names[open.at(-1)!]!);
      const made = calls.get(caller) ?? [];
      if (made.length < MAX_CALLS_EACH) made.push({ fromUs, toUs: timesUs[i]! });
      calls.set(caller, made);
    }
    endUs = timesUs[length - 1] ?? endUs;
  }
  return { calls, endUs };
}
