import { MAX_CALL_DEPTH } from "../limits";

/** Whether an event or a record begins a call or ends one. */
export const EventKind = { exit: 0, entry: 1 } as const;

/** How an event came to be in the stream. */
export const EventOrigin = {
  /** The target recorded it. */
  recorded: 0,
  /** The exit of a call whose own record is missing: skipped by a jump, or at a depth limit. */
  inferred: 1,
  /** Made to cut a call at the end of the trace, or at either end of a window of time. */
  edge: 2,
  /** A recorded exit with no entry, which closes nothing. Given only on request. */
  stray: 3,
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
  /** Bytes from the trace's `textBase` to the place of the call; 0 if it was not recorded. */
  readonly callerOffsets: Uint32Array;
}

/**
 * A batch that is being filled. One record can close every open call, so there is room for the
 * deepest stack; the system gives no memory to the part that is never written.
 */
export class EventBuffer implements EventBatch {
  length = 0;
  readonly kinds: Uint8Array;
  readonly origins: Uint8Array;
  readonly functions: Int32Array;
  readonly timesUs: Float64Array;
  readonly callerOffsets: Uint32Array;

  constructor(batchSize: number) {
    const capacity = 2 * batchSize + MAX_CALL_DEPTH;
    this.kinds = new Uint8Array(capacity);
    this.origins = new Uint8Array(capacity);
    this.functions = new Int32Array(capacity);
    this.timesUs = new Float64Array(capacity);
    this.callerOffsets = new Uint32Array(capacity);
  }

  push(kind: number, origin: number, func: number, timeUs: number, callerOffset: number): void {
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
