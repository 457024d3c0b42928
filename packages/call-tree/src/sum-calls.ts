import { type EventBatch, EventKind, EventOrigin } from "@ub/trace-format";
import { MAX_STACKS, ROOT, type StackNumbers } from "./stack-numbers";

/** Figures by stack number. */
export interface CallSums {
  readonly calls: Float64Array;
  readonly totalUs: Float64Array;
  readonly longestUs: Float64Array;
}

/** Adds up the calls on each stack. Nearly all the time of building a tree goes here. */
export function sumCalls(batches: Iterable<EventBatch>, stacks: StackNumbers): CallSums {
  // As constants of a closure, these arrays cost V8 no loads or checks in the loop.
  const { parents, functions } = stacks;
  const calls = new Float64Array(MAX_STACKS + 1);
  const totalUs = new Float64Array(MAX_STACKS + 1);
  const longestUs = new Float64Array(MAX_STACKS + 1);
  // A stack has at most one open call, since a call inside that one is on a longer stack.
  const enteredUs = new Float64Array(MAX_STACKS + 1);
  // Code repeats itself: the call that followed a stack's entry or exit last time mostly does again.
  const nextCalls = new Int32Array(2 * (MAX_STACKS + 1));
  const { entry } = EventKind;
  const { switched } = EventOrigin;

  function add(batch: EventBatch, start: number): number {
    const { length, kinds, origins, functions: called, timesUs } = batch;
    // Each `| 0` lets V8 keep a stack's number as a plain integer.
    let stack = start | 0;
    let lastEvent = 2 * stack;
    for (let i = 0, end = length | 0; i < end; i++) {
      if (kinds[i] === entry) {
        let child = nextCalls[lastEvent]!;
        if (functions[child] !== called[i]) {
          child = stacks.childOf(stack, called[i]!) | 0;
          nextCalls[lastEvent] = child;
        }
        stack = child;
        lastEvent = 2 * stack;
        enteredUs[stack] = timesUs[i]!;
        if (origins[i] !== switched) calls[stack]!++;
      } else {
        const durationUs = timesUs[i]! - enteredUs[stack]!;
        totalUs[stack]! += durationUs;
        if (durationUs > longestUs[stack]!) longestUs[stack] = durationUs;
        lastEvent = 2 * stack + 1;
        stack = parents[stack]!;
      }
    }
    return stack;
  }

  let current = ROOT;
  for (const batch of batches) current = add(batch, current);
  return { calls, totalUs, longestUs };
}
