import { KIND_SHIFT } from "../dump/format";
import { EventKind } from "../events/batch";
import { MAX_UNKNOWN_FUNCTIONS } from "../limits";

/** The first records are all looked at, and after them a window in each period. */
const FIRST_RECORDS = 8192;
const PERIOD = 16384;
const WINDOW = 512;
const LAST_RECORD = 256 * PERIOD;
const FEWEST_WITNESSES = 3;

interface Habits {
  /** How often it called something. */
  busy: number;
  /** The least depth at which it called nothing. */
  leafDepth: number;
}

/**
 * Looks for a depth limit, of which U-Boot's dump says nothing. The witnesses to one are functions
 * that always call others, except at the greatest depth of all.
 */
export class Ceiling {
  private readonly byOffset = new Map<number, Habits>();
  private deepest = -Infinity;
  private last = { record: -2, offset: 0 };

  /** Takes the records in words `start` to `end`. Word 0 is record `first`, and lies at `depth`. */
  sample(words: Int32Array, start: number, end: number, first: number, depth: number): void {
    const stop = Math.min(end, 3 * (lastSampled(first + end / 3 - 1) + 1 - first));
    const { last } = this;
    for (let at = 0, record = first, now = depth; at < stop; at += 3, record++) {
      const kind = words[at + 2]! >>> KIND_SHIFT;
      if (kind > EventKind.entry) continue;
      if (at >= start && lastSampled(record) === record) {
        if (last.record === record - 1) this.note(last.offset, kind, now);
        if (kind === EventKind.entry) {
          last.record = record;
          last.offset = words[at]!;
        }
      }
      now += 2 * kind - 1;
    }
  }

  isEvident(): boolean {
    const witnesses = [...this.byOffset.values()].filter(
      ({ busy, leafDepth }) => busy > 1 && leafDepth === this.deepest,
    );
    return witnesses.length >= FEWEST_WITNESSES;
  }

  /** `next` is the kind of the record that follows the function's entry. */
  private note(offset: number, next: number, depth: number): void {
    if (depth > this.deepest) this.deepest = depth;
    let habits = this.byOffset.get(offset);
    if (!habits) {
      if (this.byOffset.size >= MAX_UNKNOWN_FUNCTIONS) return;
      habits = { busy: 0, leafDepth: Infinity };
      this.byOffset.set(offset, habits);
    }
    if (next === EventKind.entry) habits.busy++;
    else if (depth < habits.leafDepth) habits.leafDepth = depth;
  }
}

/** The last record up to this one that is looked at. */
function lastSampled(record: number): number {
  if (record < FIRST_RECORDS) return record;
  if (record < PERIOD) return FIRST_RECORDS - 1;
  return Math.min(record, record - (record % PERIOD) + WINDOW - 1, LAST_RECORD);
}
