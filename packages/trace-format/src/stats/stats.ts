import type { Diagnostic } from "@ub/diagnostics";
import type { DumpFormat } from "../dump/format";
import type { Repairs } from "../events/repairs";
import type { Coverage } from "../extent/coverage";
import type { Sampling } from "../samples/sampling";
import type { FunctionCalls } from "../trace";

/** The facts of one trace, ready to be written as JSON. */
export interface TraceStats {
  readonly version: 1;
  readonly format: DumpFormat;
  /** The address that offsets count from, in hexadecimal with `0x`. */
  readonly textBase: string;
  /** The depth limit of an old recorder, if the records show one. */
  readonly depthLimit: number | null;
  readonly callLists: number;
  /** Call lists that were left out, because another one has all their records. */
  readonly repeatedLists: number;
  /** The records of the call lists. */
  readonly records: number;
  /** Records that a header claims and the file lacks. */
  readonly missingRecords: number;
  /** Bytes after the last record. */
  readonly ignoredBytes: number;
  /** The time of the first record. */
  readonly startUs: number;
  /** From the first record to the last. */
  readonly spanUs: number;
  /** The calls that pass the filters. */
  readonly calls: number;
  /** The most of those calls that are open at once. */
  readonly maxDepth: number;
  /** How many functions have such a call. */
  readonly functions: number;
  readonly repairs: Repairs;
  /** Those calls that are open at the last record, innermost first. Release 0.1.0 did not write it. */
  readonly openCalls?: readonly OpenCall[] | undefined;
  /** What the trace lacks, and where it ends. Release 0.1.0 did not write it. */
  readonly coverage?: Coverage | undefined;
  /** It is there if the dump has samples. `records`, `calls` and `callLists` are then 0. */
  readonly sampling?: Sampling | undefined;
  /** The dump's function list, if it has one, with the most called function first. */
  readonly callCounts: readonly FunctionCalls[] | null;
}

/** A call that had not returned when the trace ended. */
export interface OpenCall {
  readonly name: string;
  /** From its entry to the last record. */
  readonly runningUs: number;
}

/** What {@link buildTraceStats} gives. */
export interface BuiltTraceStats {
  readonly stats: TraceStats;
  /** What the pass found, beyond the trace's own diagnostics. */
  readonly diagnostics: readonly Diagnostic[];
}
