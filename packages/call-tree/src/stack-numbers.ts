import { fail } from "@ub/diagnostics";
import { formatCount, moveTo } from "@ub/text";

export const MAX_STACKS = 1_000_000;

/** Room for more than a boot has. Room for the limit would cost every run a full garbage collection. */
const USUAL_ROOM = 1 << 17;

/** The empty stack, which is the parent of the outermost calls. As a slot's value it means free. */
export const ROOT = 0;

/** Gives each distinct stack a number, in order of first call. */
export class StackNumbers {
  count = 1;
  parents: Int32Array = new Int32Array(USUAL_ROOM);
  functions: Int32Array = new Int32Array(USUAL_ROOM).fill(-1, ROOT, ROOT + 1);
  /** A hash table of the stacks by parent and function, with linear probing. */
  private slots = new Int32Array(1 << 15);

  constructor(private readonly file: string) {}

  /** Makes room for `count` more stacks. Returns whether that took new arrays. */
  reserve(count: number): boolean {
    if (this.count + count <= this.parents.length || this.parents.length > MAX_STACKS) return false;
    // The system gives no memory to the part that is never written.
    this.parents = moveTo(new Int32Array(MAX_STACKS + 1), this.parents);
    this.functions = moveTo(new Int32Array(MAX_STACKS + 1), this.functions);
    return true;
  }

  /** Finds or adds the stack that is `parent` and then a call of `func`. */
  childOf(parent: number, func: number): number {
    const slot = this.slotOf(parent, func);
    return this.slots[slot] || this.add(slot, parent, func);
  }

  /** The slot that holds this stack, or the free one where it belongs. */
  private slotOf(parent: number, func: number): number {
    const { slots, parents, functions } = this;
    const mask = slots.length - 1;
    for (let slot = hash(parent, func) & mask; ; slot = (slot + 1) & mask) {
      const stack = slots[slot]!;
      if (stack === ROOT || (parents[stack] === parent && functions[stack] === func)) return slot;
    }
  }

  private add(slot: number, parent: number, func: number): number {
    if (this.count > MAX_STACKS) {
      fail({
        code: "too-many-stacks",
        place: { file: this.file },
        message: `the trace has more than the limit of ${formatCount(MAX_STACKS)} distinct stacks`,
        fix: "select fewer calls, by depth, by time or by function",
      });
    }
    this.reserve(1);
    const stack = this.count++;
    this.parents[stack] = parent;
    this.functions[stack] = func;
    this.slots[slot] = stack;
    if (2 * this.count > this.slots.length) this.growSlots();
    return stack;
  }

  private growSlots(): void {
    this.slots = new Int32Array(2 * this.slots.length);
    for (let stack = 1; stack < this.count; stack++) {
      this.slots[this.slotOf(this.parents[stack]!, this.functions[stack]!)] = stack;
    }
  }
}

function hash(parent: number, func: number): number {
  const mixed = Math.imul(parent, 0x9e3779b1) ^ Math.imul(func, 0x85ebca6b);
  return mixed ^ (mixed >>> 15);
}
