import { moveTo } from "@ub/text";

/** Whether an event or a record begins a call or ends one. */
export const EventKind = { exit: 0, entry: 1 } as const;

/** How an event came to be in the stream. */
export const EventOrigin = {
  /** The target recorded it. */
  recorded: 0,
  /** An exit whose record is missing (after a jump, at a depth limit or a gap), or an end of a gap. */
  inferred: 1,
  /** Made to cut a call at the end of the trace, or at either end of a window of time. */
  edge: 2,
  /** A recorded exit with no entry, which closes nothing. Given only on request. */
  stray: 3,
  /** An exit where a thread stops running, or an entry where it goes on, which is no new call. */
  switched: 4,
} as const;

/**
 * Events in order of time, as parallel arrays of which the first `length` items count. The next
 * batch overwrites them, so copy what you keep.
 */
export interface EventBatch {
  readonly length: number;
  /** Each is an {@link EventKind}. */
  readonly kinds: Uint8Array;
  /** Each is an {@link EventOrigin}. */
  readonly origins: Uint8Array;
  /** Indexes into the trace's `names` and `addresses`. */
  readonly functions: Int32Array;
  /** The target's clock, unwrapped, so that it never goes back. */
  readonly timesUs: Float64Array;
  /** Bytes from `textBase` to the place of the call. Set only on request, for recorded events. */
  readonly callerOffsets: Uint32Array;
}

/** A batch that is being filled. */
export class EventBuffer implements EventBatch {
  length = 0;
  kinds: Uint8Array = new Uint8Array(0);
  origins: Uint8Array = new Uint8Array(0);
  functions: Int32Array = new Int32Array(0);
  timesUs: Float64Array = new Float64Array(0);
  callerOffsets: Uint32Array = new Uint32Array(0);

  /** Makes room for `count` more events. Returns whether that took new arrays. */
  reserve(count: number): boolean {
    if (this.length + count <= this.kinds.length) return false;
    const capacity = 2 * (this.length + count);
    this.kinds = moveTo(new Uint8Array(capacity), this.kinds);
    this.origins = moveTo(new Uint8Array(capacity), this.origins);
    this.functions = moveTo(new Int32Array(capacity), this.functions);
    this.timesUs = moveTo(new Float64Array(capacity), this.timesUs);
    this.callerOffsets = moveTo(new Uint32Array(capacity), this.callerOffsets);
    return true;
  }

  push(kind: number, origin: number, func: number, timeUs: number, callerOffset: number): void {
    this.reserve(1);
    const at = this.length++;
    this.kinds[at] = kind;
    this.origins[at] = origin;
    this.functions[at] = func;
    this.timesUs[at] = timeUs;
    this.callerOffsets[at] = callerOffset;
  }

  /** Adds event `i` of another batch. */
  copy(from: EventBatch, i: number): void {
    const { kinds, origins, functions, timesUs, callerOffsets } = from;
    this.push(kinds[i]!, origins[i]!, functions[i]!, timesUs[i]!, callerOffsets[i]!);
  }
}
