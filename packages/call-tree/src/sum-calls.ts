import { type EventBatch, EventKind } from "@ub/trace-format";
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
  // The child that a stack called last is most often the one that it calls next.
  const lastChildren = new Int32Array(MAX_STACKS + 1);

  function add({ length, kinds, functions: called, timesUs }: EventBatch, start: number): number {
    // Each `| 0` lets V8 keep a stack's number as a plain integer.
    let stack = start | 0;
    for (let i = 0; i < length; i++) {
      if (kinds[i] === EventKind.entry) {
        let child = lastChildren[stack]!;
        if (functions[child] !== called[i]) {
          child = stacks.childOf(stack, called[i]!) | 0;
          lastChildren[stack] = child;
        }
        stack = child;
        enteredUs[stack] = timesUs[i]!;
      } else {
        const durationUs = timesUs[i]! - enteredUs[stack]!;
        calls[stack]!++;
        totalUs[stack]! += durationUs;
        if (durationUs > longestUs[stack]!) longestUs[stack] = durationUs;
        stack = parents[stack]!;
      }
    }
    return stack;
  }

  let current = ROOT;
  for (const batch of batches) current = add(batch, current);
  return { calls, totalUs, longestUs };
}
