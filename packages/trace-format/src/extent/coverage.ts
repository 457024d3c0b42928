import type { PackedFacts } from "../packed/facts";

/** The name of the made-up function whose calls are a trace's gaps. */
export const UNRECORDED = "(unrecorded)";

/** A stretch of time whose records were lost. */
export interface Gap {
  readonly startUs: number;
  readonly endUs: number;
  /** `lost-blocks` is between two blocks of a packed dump: damage, or a buffer that was full. */
  readonly cause: "early-buffer" | "lost-blocks" | "unknown";
}

/**
 * How a trace ends. `paused` is in a function of U-Boot's that stops tracing, `returned` is with no
 * call open, and `inside` is in some other call, of which nothing can be said. The rest lack their
 * end: `early` for an unknown cause, `buffer-full` by the board's own count, `truncated` when
 * `trace calls` ran out of room, and `cut-short` when the file has less than its header claims.
 */
export type TraceEnding =
  "paused" | "returned" | "inside" | "early" | "buffer-full" | "truncated" | "cut-short";

/** What the board itself said of a recording. Each count replaces what would be inferred. */
export interface ToldCounts {
  /** Records that did not fit the buffer. */
  readonly droppedRecords?: number | undefined;
  /** Records that did not fit the early buffer. */
  readonly earlyDroppedRecords?: number | undefined;
  /** Records that the depth limit left out. */
  readonly tooDeepRecords?: number | undefined;
  /** Records that `trace calls` had no room for. */
  readonly truncatedRecords?: number | undefined;
}

/** How much of a run its trace covers. It is about the whole dump, whatever filters were applied. */
export interface Coverage extends ToldCounts {
  /** The times of the first record and the last. */
  readonly startUs: number;
  readonly endUs: number;
  /** The first thousand gaps. */
  readonly gaps: readonly Gap[];
  /** The length of all gaps together. */
  readonly unrecordedUs: number;
  /** About how many records in a row have one time, if the clock stood still. */
  readonly stalledRecords: number;
  /** Whether the recorder's depth limit evidently hid calls. */
  readonly depthLimited: boolean;
  /** How many threads ran, with the main one. */
  readonly threads: number;
  /** Whether the calls of some threads could not be kept apart. */
  readonly threadsMixed: boolean;
  /** By how much some offsets were too high, in hexadecimal, as the code ran away from its text base. */
  readonly shifts: readonly string[];
  readonly ending: TraceEnding;
  /** The calls that were open at the last record, innermost first, up to 256 of them. */
  readonly endsIn: readonly string[];
  /** What the dump says of itself, if it is packed. */
  readonly packed?: PackedFacts | undefined;
}

/** One thing that a trace lacks. */
export interface Shortfall {
  readonly kind: "start" | "gap" | "depth" | "clock" | "threads" | "end";
  /** What is so, in words that follow "the trace". */
  readonly message: string;
  readonly fix: string;
}
