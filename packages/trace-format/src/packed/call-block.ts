import { CLOCK_MASK, KIND_SHIFT } from "../dump/format";
import { EventKind } from "../events/batch";
import { Cursor, stepFrom } from "./bytes";
import { BLOCK_BYTES } from "./scan";

const [EXIT, EXPECTED_ENTRY, KNOWN_ENTRY] = [0, 1, 2];
const LOW_BITS = 63;
const LONG_TIME = 63;
const SLOTS = 64;
const CONTEXTS = 128;
const CONTEXT_STEP = 67;
const MAX_LISTED = 128;
const ENTRY_FLAG = EventKind.entry << KIND_SHIFT;

/** A block of calls, read without any other. The next block read overwrites it. */
export class CallBlock {
  stamp = 0;
  /** The calls open at its start, and how many of them were open throughout the block before. */
  open = 0;
  kept = 0;
  /** Whether calls were dropped just before it. */
  followsDrop = false;
  /** The functions of the innermost open calls, outermost first. */
  listed: number[] = [];
  /** Its records, three words to each. An exit has only its flags. */
  readonly words: Int32Array = new Int32Array(3 * BLOCK_BYTES);
  end = 0;

  private readonly functions = new Int32Array(SLOTS);
  private readonly callers = new Int32Array(SLOTS);
  private readonly isFilled = new Uint8Array(SLOTS);
  private readonly expected = new Uint8Array(CONTEXTS);

  /** Returns whether the payload is well formed. */
  read(payload: Uint8Array): boolean {
    const cursor = new Cursor(payload);
    return this.readStart(cursor) && this.readRecords(cursor) && cursor.isSound();
  }

  private readStart(cursor: Cursor): boolean {
    this.stamp = cursor.number() & CLOCK_MASK;
    this.open = cursor.number();
    const kept = cursor.number();
    this.kept = kept >>> 1;
    this.followsDrop = (kept & 1) === 1;
    const count = cursor.number();
    if (count > Math.min(this.open, MAX_LISTED) || this.kept > this.open) return false;
    this.listed = [];
    for (let i = 0; i < count; i++) {
      this.listed.push(stepFrom(this.listed.at(-1) ?? 0, cursor.number()));
    }
    this.listed.reverse();
    return true;
  }

  private readRecords(cursor: Cursor): boolean {
    const { words, functions, callers, isFilled, expected } = this;
    const known = [...this.listed];
    let { stamp, open } = this;
    let context = 0;
    isFilled.fill(0);
    expected.fill(0);
    for (this.end = 0; cursor.hasMore(); this.end += 3) {
      const first = cursor.byte();
      const kind = first >> 6;
      const low = first & LOW_BITS;
      if (kind === KNOWN_ENTRY) stamp += cursor.number();
      else stamp += low === LONG_TIME ? LONG_TIME + cursor.number() : low;
      stamp &= CLOCK_MASK;
      if (kind === EXIT) {
        if (open-- === 0) return false;
        known.pop();
        context = (context + CONTEXT_STEP) % CONTEXTS;
        words[this.end + 2] = stamp;
        continue;
      }
      let slot = kind === EXPECTED_ENTRY ? expected[context]! : low;
      if (kind > KNOWN_ENTRY) slot = this.readNewCall(cursor, known.at(-1) ?? 0);
      if (!isFilled[slot]) return false;
      expected[context] = slot;
      context = slot;
      open++;
      known.push(functions[slot]!);
      words[this.end] = functions[slot]!;
      words[this.end + 1] = callers[slot]!;
      words[this.end + 2] = ENTRY_FLAG | stamp;
    }
    return true;
  }

  private readNewCall(cursor: Cursor, parent: number): number {
    const caller = stepFrom(parent, cursor.number());
    const func = stepFrom(parent, cursor.number());
    const sum = (func >>> 2) + (caller >>> 1);
    const slot = (sum ^ (sum >>> 6)) & (SLOTS - 1);
    this.functions[slot] = func;
    this.callers[slot] = caller;
    this.isFilled[slot] = 1;
    return slot;
  }
}
