import { moveTo } from "@ub/text";
import { type EventBatch, EventKind, EventOrigin } from "@ub/trace-format";
import { ROOT, type StackNumbers } from "./stack-numbers";

/** Figures by stack number. */
export interface CallSums {
  readonly calls: Float64Array;
  readonly totalUs: Float64Array;
  readonly longestUs: Float64Array;
}

/** All that is kept for each stack while the calls are added up. */
interface Tallies extends CallSums {
  /** A stack has at most one open call, since a call inside that one is on a longer stack. */
  readonly enteredUs: Float64Array;
  /** Code repeats itself: the call that followed a stack's entry or exit last time mostly does again. */
  readonly nextCalls: Int32Array;
}

/** Adds up the calls on each stack. Nearly all the time of building a tree goes here. */
export function sumCalls(batches: Iterable<EventBatch>, stacks: StackNumbers): CallSums {
  let tallies = talliesFor(stacks);
  let add = addingLoop(stacks, tallies);
  let current = ROOT;
  for (const batch of batches) {
    if (stacks.reserve(batch.length)) {
      tallies = talliesFor(stacks, tallies);
      add = addingLoop(stacks, tallies);
    }
    current = add(batch, current);
  }
  return tallies;
}

function talliesFor({ parents: { length } }: StackNumbers, earlier?: Tallies): Tallies {
  return {
    calls: moveTo(new Float64Array(length), earlier?.calls ?? []),
    totalUs: moveTo(new Float64Array(length), earlier?.totalUs ?? []),
    longestUs: moveTo(new Float64Array(length), earlier?.longestUs ?? []),
    enteredUs: moveTo(new Float64Array(length), earlier?.enteredUs ?? []),
    nextCalls: new Int32Array(2 * length),
  };
}

/** Makes the function that adds a batch which begins on the stack `start`, and gives its last stack. */
function addingLoop(stacks: StackNumbers, tallies: Tallies) {
  // As constants of a closure, these arrays cost V8 no loads or checks in the loop.
  const { parents, functions } = stacks;
  const { calls, totalUs, longestUs, enteredUs, nextCalls } = tallies;
  const { entry } = EventKind;
  const { switched } = EventOrigin;

  return (batch: EventBatch, start: number): number => {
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
  };
}
