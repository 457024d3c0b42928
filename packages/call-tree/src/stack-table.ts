import { fail } from "@ub/diagnostics";
import { formatCount } from "@ub/text";
import { type EventBatch, EventKind } from "@ub/trace-format";

const MAX_STACKS = 2_000_000;

/** The empty stack, which is the parent of the outermost calls. As a slot's value it means free. */
export const ROOT = 0;

/**
 * Gives each distinct stack a number, in order of first call, and adds up its calls. The arrays
 * have room for the limit: the system gives no memory to the part that is never written.
 */
export class StackTable {
  count = 1;
  readonly parents: Int32Array = new Int32Array(MAX_STACKS + 1);
  readonly functions: Int32Array = new Int32Array(MAX_STACKS + 1);
  readonly calls: Float64Array = new Float64Array(MAX_STACKS + 1);
  readonly totalUs: Float64Array = new Float64Array(MAX_STACKS + 1);
  readonly longestUs: Float64Array = new Float64Array(MAX_STACKS + 1);
  /** A stack has at most one open call, since a call inside that one is on a longer stack. */
  private readonly enteredUs = new Float64Array(MAX_STACKS + 1);
  /** A hash table of the stacks by parent and function, with linear probing. */
  private slots = new Int32Array(1 << 15);
  private current = ROOT;

  constructor(private readonly file: string) {}

  add(batch: EventBatch): void {
    // With room for every event to be a new stack, the loop over them never has to stop.
    while (this.slots.length < 2 * (this.count + batch.length)) this.growSlots();
    this.addEvents(batch);
  }

  /** Nearly all the time goes here, so the state is kept in locals. */
  private addEvents({ length, kinds, functions: eventFunctions, timesUs }: EventBatch): void {
    const { parents, functions, calls, totalUs, longestUs, enteredUs, slots } = this;
    const mask = slots.length - 1;
    let { current } = this;
    for (let i = 0; i < length; i++) {
      if (kinds[i] === EventKind.entry) {
        const func = eventFunctions[i]!;
        let slot = hash(current, func) & mask;
        let stack = slots[slot]!;
        while (stack !== ROOT && (parents[stack] !== current || functions[stack] !== func)) {
          slot = (slot + 1) & mask;
          stack = slots[slot]!;
        }
        current = stack === ROOT ? this.addStack(slot, current, func) : stack;
        enteredUs[current] = timesUs[i]!;
      } else {
        const durationUs = timesUs[i]! - enteredUs[current]!;
        calls[current]!++;
        totalUs[current]! += durationUs;
        if (durationUs > longestUs[current]!) longestUs[current] = durationUs;
        current = parents[current]!;
      }
    }
    this.current = current;
  }

  private addStack(slot: number, parent: number, func: number): number {
    if (this.count > MAX_STACKS) {
      fail({
        code: "too-many-stacks",
        place: { file: this.file },
        message: `the trace has more than the limit of ${formatCount(MAX_STACKS)} distinct stacks`,
        fix: "select fewer calls, by depth, by time or by function",
      });
    }
    const stack = this.count++;
    this.parents[stack] = parent;
    this.functions[stack] = func;
    this.slots[slot] = stack;
    return stack;
  }

  private growSlots(): void {
    const slots = new Int32Array(2 * this.slots.length);
    const mask = slots.length - 1;
    for (let stack = 1; stack < this.count; stack++) {
      let slot = hash(this.parents[stack]!, this.functions[stack]!) & mask;
      while (slots[slot] !== ROOT) slot = (slot + 1) & mask;
      slots[slot] = stack;
    }
    this.slots = slots;
  }
}

function hash(parent: number, func: number): number {
  const mixed = Math.imul(parent, 0x9e3779b1) ^ Math.imul(func, 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}
