import type { Diagnostic } from "@ub/diagnostics";
import type { Dump } from "./dump/read";
import type { EventBatch } from "./events/batch";
import type { Repairs } from "./events/repairs";
import type { Coverage } from "./extent/coverage";
import type { Sampling } from "./samples/sampling";
import type { SymbolTable } from "./symbols/table";

/** A dump with its symbols: what every output is made from. */
export interface Trace {
  readonly dump: Dump;
  readonly symbols: SymbolTable;
  /** The address that the dump's offsets count from. */
  readonly textBase: bigint;
  /** The time of the first record. */
  readonly startUs: number;
  /** The depth limit of an old recorder, if the records show one. */
  readonly depthLimit: number | undefined;
  /**
   * The name of each function, by the number that events have. The list grows during the first pass,
   * as functions are met, and a number never changes. Two static functions may have one name.
   */
  readonly names: readonly string[];
  /** The address of each function, which grows with `names`. */
  readonly addresses: readonly bigint[];
  /**
   * It is there if the dump holds samples. An event is then a change from one sample's stack to the
   * next, with time counted in periods from 0. Shares of time hold, as estimates. The number and the
   * lengths of calls mean nothing, and no output shows them.
   */
  readonly sampling?: Sampling | undefined;
  /** Bootstage's marks in order, from {@link markTrace}. Some may lie before or after the records. */
  readonly marks?: readonly TraceMark[] | undefined;
  /** It is there if {@link removeOverhead} made the times estimates of those without tracing. */
  readonly overhead?: Overhead | undefined;
  /** Whether filters leave calls out from within others, whose time then stands for both. */
  readonly thinned?: boolean | undefined;
  /** What is known without a pass. The rest comes to {@link EventsOptions.onEnd}. */
  readonly diagnostics: readonly Diagnostic[];
  /**
   * Makes a pass over the dump, and may be called any number of times. Every entry gets an exit, in
   * nested order. A pass that finds no call at all throws a `DiagnosticError`.
   */
  events(options?: EventsOptions): Iterable<EventBatch>;
  /** The dump's function list, most called first. Of the filters, only patterns apply to it. */
  callCounts(): FunctionCalls[] | undefined;
}

/** What tracing costs. */
export interface Overhead {
  /** The time that each record adds. */
  readonly recordUs: number;
  /** Whether the user gave that, the trace's own records suggest it, or an untraced boot does. */
  readonly source: "given" | "records" | "bootstage";
}

/** A named moment of a boot. */
export interface TraceMark {
  readonly name: string;
  /** In a trace's `marks`, it is on the clock of the events. */
  readonly timeUs: number;
}

/** How often the target saw a function called, including calls that it did not record. */
export interface FunctionCalls {
  readonly name: string;
  readonly calls: number;
}

/** Options of {@link Trace.events}. */
export interface EventsOptions {
  /** Also give the exits that have no entry, marked `EventOrigin.stray`. */
  readonly strayExits?: boolean | undefined;
  /** Also give each event's `callerOffsets`. */
  readonly callers?: boolean | undefined;
  /** The most records to read for one batch. The events don't depend on it. */
  readonly batchSize?: number | undefined;
  /** Called for each batch, with the share of the dump that has been read. */
  readonly onProgress?: ((fraction: number) => void) | undefined;
  /** Called once every record has been read. */
  readonly onEnd?: ((summary: PassSummary) => void) | undefined;
}

/** What a pass found in the whole dump, whatever filters were applied to it. */
export interface PassSummary {
  /** The time of the last record. */
  readonly endUs: number;
  /** How much {@link removeOverhead} took out. `endUs` is without it, but `coverage` is as traced. */
  readonly overheadUs?: number | undefined;
  readonly repairs: Repairs;
  /** What the trace lacks, and where it ends. A trace from {@link buildTrace} always has it. */
  readonly coverage?: Coverage | undefined;
  readonly diagnostics: readonly Diagnostic[];
}
