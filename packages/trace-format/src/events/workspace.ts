import { CLOCK_MASK, KIND_SHIFT } from "../dump/format";
import { RUN_LENGTH } from "../dump/words";
import type { FunctionTable } from "../symbols/function-table";
import { EventBuffer, EventKind } from "./batch";
import type { Clock } from "./clock";
import { LONG_STEP_US } from "./gaps";
import { CallStack } from "./stack";

/** Pairs the records in words `start` to `end` until one needs thought, and returns its word. */
type RegularLoop = (
  start: number,
  end: number,
  clock: Clock,
  shift: number,
  callers: boolean,
) => number;

/** The arrays of a pass, and the loop that nearly all of its time goes into. */
export class Workspace {
  readonly words: Int32Array = new Int32Array(3 * RUN_LENGTH);
  readonly stack: CallStack = new CallStack();
  readonly events: EventBuffer = new EventBuffer();
  pairRegular!: RegularLoop;

  constructor(private readonly table: FunctionTable) {}

  /** Makes room for `calls` more and a run of records: each may open a call, or close any number. */
  reserve(calls = 0): void {
    const newStack = this.stack.reserve(RUN_LENGTH + calls);
    const newEvents = this.events.reserve(2 * (RUN_LENGTH + calls) + this.stack.depth);
    if (newStack || newEvents) this.pairRegular = regularLoop(this, this.table);
  }
}

/**
 * The loop for records that need no repair and name no new function. It is a closure because V8
 * compiles captured arrays and numbers in as constants, which makes it nearly twice as fast as a method.
 */
function regularLoop({ words, stack, events }: Workspace, table: FunctionTable): RegularLoop {
  const { bySite, siteShift } = table;
  const { functions: open } = stack;
  const { kinds, functions, timesUs, callerOffsets } = events;
  const [entry, kindShift, clockMask] = [EventKind.entry, KIND_SHIFT, CLOCK_MASK];
  const longStepUs = LONG_STEP_US;
  return (start, end, clock, currentShift, callers) => {
    // Each `| 0` and `+` lets V8 keep a plain number in a register.
    const offsetUs = +clock.offsetUs;
    const shift = currentShift | 0;
    const countedDepth = stack.countedDepth | 0;
    let depth = stack.depth | 0;
    let length = events.length | 0;
    let lastStamp = Math.min(clock.nowUs - offsetUs, CLOCK_MASK + 1) | 0;
    let at = start | 0;
    for (const stop = end | 0; at < stop; at += 3) {
      const site = (words[at]! - shift) >>> siteShift;
      if (site >= bySite.length) break;
      const func = bySite[site]! - 1;
      const flags = words[at + 2]!;
      const kind = flags >>> kindShift;
      const stamp = flags & clockMask;
      // Unsigned, a step back is a long step too.
      if (func < 0 || (stamp - lastStamp) >>> 0 >= longStepUs || kind > entry) break;
      // Entries (1) and exits (0) share one path, since no processor can guess which comes next.
      // An entry's call is the one written here; an exit's must be the one below it.
      open[depth] = func;
      const call = depth + kind - 1;
      if (call < countedDepth || open[call] !== func) break;
      depth = call + kind;
      lastStamp = stamp;
      if (callers) callerOffsets[length] = words[at + 1]! - shift;
      kinds[length] = kind;
      functions[length] = func;
      timesUs[length++] = stamp + offsetUs;
    }
    if (at > start) clock.nowUs = lastStamp + offsetUs;
    stack.depth = depth;
    events.length = length;
    return at;
  };
}
