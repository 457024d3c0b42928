import { CLOCK_MASK, KIND_SHIFT } from "../dump/format";
import { RUN_LENGTH } from "../dump/words";
import type { FunctionTable } from "../symbols/function-table";
import { EventBuffer, EventKind } from "./batch";
import type { Clock } from "./clock";
import { CallStack } from "./stack";

/** Pairs the records in words `start` to `end` until one needs thought, and returns its word. */
type RegularLoop = (start: number, end: number, clock: Clock, callers: boolean) => number;

/** The arrays of a pass, and the loop that nearly all of its time goes into. */
export class Workspace {
  readonly words: Int32Array = new Int32Array(3 * RUN_LENGTH);
  readonly stack: CallStack = new CallStack();
  readonly events: EventBuffer = new EventBuffer();
  pairRegular!: RegularLoop;

  constructor(private readonly table: FunctionTable) {}

  /** Makes room for a run of records: each may open a call, or close any number of them. */
  reserve(): void {
    const newStack = this.stack.reserve(RUN_LENGTH);
    const newEvents = this.events.reserve(2 * RUN_LENGTH + this.stack.depth);
    if (newStack || newEvents) this.pairRegular = regularLoop(this, this.table);
  }
}

/**
 * The loop for records that need no repair and name no new function. It is a closure because V8
 * compiles captured arrays in as constants, which makes it nearly twice as fast as a method.
 */
function regularLoop({ words, stack, events }: Workspace, table: FunctionTable): RegularLoop {
  const { bySite, siteShift } = table;
  const { functions: open } = stack;
  const { kinds, functions, timesUs, callerOffsets } = events;
  return (start, end, clock, callers) => {
    const { offsetUs } = clock;
    const { countedDepth } = stack;
    let { depth } = stack;
    let { length } = events;
    let lastStamp = Math.min(clock.nowUs - offsetUs, CLOCK_MASK + 1) | 0;
    let at = start;
    for (; at < end; at += 3) {
      const site = words[at]! >>> siteShift;
      if (site >= bySite.length) break;
      const func = bySite[site]! - 1;
      const flags = words[at + 2]!;
      const kind = flags >>> KIND_SHIFT;
      const stamp = flags & CLOCK_MASK;
      if (func < 0 || stamp < lastStamp) break;
      if (kind === EventKind.entry) open[depth++] = func;
      else if (kind === EventKind.exit && depth > countedDepth && open[depth - 1] === func) depth--;
      else break;
      lastStamp = stamp;
      if (callers) callerOffsets[length] = words[at + 1]!;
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
