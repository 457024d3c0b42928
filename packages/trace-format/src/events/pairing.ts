import { fail } from "@ub/diagnostics";
import { formatCount } from "@ub/text";
import { CLOCK_MASK, KIND_SHIFT, TEXT_BASE_RECORD } from "../dump/format";
import type { Dump } from "../dump/read";
import { MAX_CALL_DEPTH } from "../limits";
import type { FunctionTable } from "../symbols/function-table";
import { type EventBuffer, EventKind, EventOrigin } from "./batch";
import { Clock } from "./clock";
import type { DepthLimit } from "./depth-limit";
import { NO_REPAIRS, type Repairs } from "./repairs";

export interface PairingInput {
  readonly dump: Dump;
  readonly table: FunctionTable;
  /** Present for the old layouts only. */
  readonly depthLimit: DepthLimit | undefined;
  readonly keepStrayExits: boolean;
}

/** One pass over a dump's records, which turns them into balanced events. */
export class Pairing {
  readonly clock: Clock = new Clock();
  /** The functions of the open calls, outermost first. */
  private readonly stack = new Int32Array(MAX_CALL_DEPTH);
  private depth = 0;
  /** How many calls of each function are open, so that a stray exit costs no search. */
  private readonly openCalls: Int32Array;
  private recordsBefore = 0;
  private readonly counts = { ...NO_REPAIRS };

  constructor(
    private readonly input: PairingInput,
    private readonly events: EventBuffer,
  ) {
    this.openCalls = new Int32Array(input.table.capacity);
  }

  /** Replaces the buffer's events with those of the next records. */
  pair(words: Int32Array): void {
    this.events.origins.fill(EventOrigin.recorded, 0, this.events.length);
    this.events.length = 0;
    for (let at = 0; at < words.length; at += 3) {
      if (!this.input.depthLimit) at = this.pairWhileRegular(words, at);
      if (at < words.length) this.pairOne(words, at);
    }
    this.recordsBefore += words.length / 3;
  }

  /** Replaces the buffer's events with the exits of the calls that are still open. */
  finish(): Repairs {
    this.events.length = 0;
    this.counts.openAtEnd = this.depth;
    while (this.depth > 0) this.close(EventOrigin.edge, 0);
    return {
      ...this.counts,
      clockWraps: this.clock.wraps,
      clockStepsBack: this.clock.stepsBack,
      unknownFunctions: this.input.table.unknown.length,
    };
  }

  /**
   * Does what `pairOne` does, for as long as the records need no repair and name no new function.
   * Nearly all the time goes here, so it keeps its state in locals and calls nothing.
   */
  private pairWhileRegular(words: Int32Array, start: number): number {
    const { stack, openCalls, clock, events } = this;
    const { bySite, siteShift } = this.input.table;
    const { kinds, functions, timesUs, callerOffsets } = events;
    const { offsetUs } = clock;
    let { depth } = this;
    let { length } = events;
    let lastStamp = Math.min(clock.nowUs - offsetUs, CLOCK_MASK + 1) | 0;
    let at = start;
    for (; at < words.length; at += 3) {
      const site = words[at]! >>> siteShift;
      if (site >= bySite.length) break;
      const func = bySite[site]! - 1;
      const kind = words[at + 2]! >>> KIND_SHIFT;
      const stamp = words[at + 2]! & CLOCK_MASK;
      if (func < 0 || stamp < lastStamp) break;
      if (kind === EventKind.entry && depth < stack.length) {
        stack[depth++] = func;
        openCalls[func]!++;
      } else if (kind === EventKind.exit && depth > 0 && stack[depth - 1] === func) {
        depth--;
        openCalls[func]!--;
      } else {
        break;
      }
      lastStamp = stamp;
      kinds[length] = kind;
      functions[length] = func;
      timesUs[length] = stamp + offsetUs;
      callerOffsets[length++] = words[at + 1]!;
    }
    if (at > start) clock.nowUs = lastStamp + offsetUs;
    this.depth = depth;
    events.length = length;
    return at;
  }

  private pairOne(words: Int32Array, at: number): void {
    const { table, depthLimit } = this.input;
    const kind = words[at + 2]! >>> KIND_SHIFT;
    const atDepthLimit = depthLimit?.step(kind);
    if (kind > EventKind.entry) {
      if (kind !== TEXT_BASE_RECORD || !depthLimit) this.counts.damagedRecords++;
      return;
    }
    this.clock.advance(words[at + 2]! & CLOCK_MASK, this.recordsBefore + at / 3);
    const func = table.numberOf(words[at]!);
    if (kind === EventKind.entry) this.enter(func, words[at + 1]!);
    else this.exit(func, words[at + 1]!);
    if (atDepthLimit) {
      this.close(EventOrigin.inferred, 0);
      this.counts.callsAtDepthLimit++;
    }
  }

  private enter(func: number, callerOffset: number): void {
    if (this.depth === MAX_CALL_DEPTH) {
      fail({
        code: "trace-too-deep",
        place: { file: this.input.dump.file },
        message: `calls nest deeper than the limit of ${formatCount(MAX_CALL_DEPTH)}`,
        fix: "check that the recorder writes exits as well as entries",
      });
    }
    this.stack[this.depth++] = func;
    this.openCalls[func]!++;
    this.events.push(EventKind.entry, EventOrigin.recorded, func, this.clock.nowUs, callerOffset);
  }

  private exit(func: number, callerOffset: number): void {
    if (this.openCalls[func] === 0) {
      this.counts[this.depth === 0 ? "openAtStart" : "strayExits"]++;
      if (!this.input.keepStrayExits) return;
      this.events.push(EventKind.exit, EventOrigin.stray, func, this.clock.nowUs, callerOffset);
      return;
    }
    while (this.stack[this.depth - 1] !== func) {
      this.close(EventOrigin.inferred, 0);
      this.counts.skippedExits++;
    }
    this.close(EventOrigin.recorded, callerOffset);
  }

  private close(origin: number, callerOffset: number): void {
    const func = this.stack[--this.depth]!;
    this.openCalls[func]!--;
    this.events.push(EventKind.exit, origin, func, this.clock.nowUs, callerOffset);
  }
}
