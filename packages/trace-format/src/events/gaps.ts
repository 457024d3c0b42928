import { CLOCK_MASK, KIND_SHIFT } from "../dump/format";
import { type DumpList, readWords } from "../dump/words";
import type { Gap } from "../extent/coverage";

import type { FunctionTable } from "../symbols/function-table";
import { locateCaller, locateFunction } from "../symbols/site";
import { roleOf } from "../u-boot";
import { EventKind } from "./batch";
import type { CallStack } from "./stack";

/** A gap does harm by its length, so only a record that comes this long after the last is doubted. */
export const LONG_STEP_US = 1000;

const MAX_LISTED_GAPS = 1000;
const WINDOW_RECORDS = 256;
const MAX_RECORDS_AHEAD = 16 * WINDOW_RECORDS;
/** Looking ahead may read this many records, and a quarter as many as the pass has read. */
const FREE_RECORDS = 16 * MAX_RECORDS_AHEAD;

/** A record that may be the first after a gap. Its offsets have no shift. */
export interface Suspect {
  readonly list: DumpList;
  /** Its index in that list. */
  readonly record: number;
  readonly shift: number;
  readonly kind: number;
  readonly func: number;
  readonly callerOffset: number;
  /** The times of the record before it, and its own. */
  readonly lastUs: number;
  readonly timeUs: number;
}

/** Finds the places where records were lost. */
export class Gaps {
  readonly listed: Gap[] = [];
  unrecordedUs = 0;
  private recordsAhead = 0;

  constructor(
    private readonly table: FunctionTable,
    private readonly stack: CallStack,
  ) {}

  /** If a gap ends at this record, notes it and returns how many of the open calls outlast it. */
  before(suspect: Suspect): number | undefined {
    const { table, stack } = this;
    const caller = locateCaller(table, suspect.callerOffset);
    const cause = this.causeOf(suspect, caller);
    if (!cause) return undefined;
    this.note(suspect, cause);
    return stack.depthOf(table.names, caller, stack.depth);
  }

  /** Notes a gap that ends at this record. */
  note({ lastUs: startUs, timeUs: endUs }: Suspect, cause: Gap["cause"]): void {
    if (this.listed.length < MAX_LISTED_GAPS) this.listed.push({ startUs, endUs, cause });
    this.unrecordedUs += endUs - startUs;
  }

  private causeOf(suspect: Suspect, caller: string | undefined): Gap["cause"] | undefined {
    const { kind, func, record, lastUs, timeUs } = suspect;
    const { names, roles } = this.table;
    const isStray = kind === EventKind.exit && !this.stack.has(func);
    // Without early tracing that exit begins the list, or follows only a text-base record.
    if (isStray && roles[func] === "handover" && record > 1) return "early-buffer";

    const top = this.stack.top();
    if (timeUs - lastUs < LONG_STEP_US || top === undefined || caller === undefined) return;
    if (isStray) return "unknown";
    // A caller that is not on top is common too: in inlined code, and under an untraced function.
    const isElsewhere = kind === EventKind.entry && caller !== names[top];
    return isElsewhere && this.returnsPast(suspect, names[top]!) ? "unknown" : undefined;
  }

  /** Whether the records from here on leave some other call, when they should leave `top`. */
  private returnsPast({ list, record, shift }: Suspect, top: string): boolean {
    const { table } = this;
    const nameAt = (offset: number) => locateFunction(table, offset - shift).name;
    const end = Math.min(list.count, record + MAX_RECORDS_AHEAD);
    const open: number[] = [];
    const entered = new Set<number>();
    let lastStamp = 0;
    for (let first = record; first < end; first += WINDOW_RECORDS) {
      if (this.recordsAhead > FREE_RECORDS + record / 4) return false;
      this.recordsAhead += WINDOW_RECORDS;
      const words = readWords(table.dump, list, first, WINDOW_RECORDS);
      for (let at = 0; at < words.length; at += 3) {
        const offset = words[at]!;
        const stamp = words[at + 2]! & CLOCK_MASK;
        if (words[at + 2]! >>> KIND_SHIFT === EventKind.entry) {
          open.push(offset);
          entered.add(offset);
        } else if (open.length > 0) {
          if (open.pop() !== offset) return false;
        } else {
          // A later gap or another thread would explain that exit as well.
          if (stamp - lastStamp >= LONG_STEP_US || nameAt(offset) === top) return false;
          return ![...entered].some((called) => roleOf(nameAt(called)) === "threadSwitch");
        }
        lastStamp = stamp;
      }
    }
    return false;
  }
}
