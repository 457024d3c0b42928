import type { Coverage, Overhead, Sampling, Shortfall } from "@ub/trace-format";

/** A stretch of time, counted from the first record as `--from` and `--to` are. */
export interface TimeSpan {
  readonly fromUs: number;
  readonly toUs: number;
}

/** What one function costs in one part of a summary. */
export interface SummaryRow {
  /** The function. Its calls are the row's. */
  readonly name: string;
  readonly calls: number;
  readonly totalUs: number;
  /** A fraction of the summary's `totalUs`. */
  readonly share: number;
  /** Where the costliest of those calls lies. */
  readonly longest: TimeSpan;
}

/**
 * The devices of one driver. `name` is its probe function, or another of its own or of its class if
 * it has none, or else `device_probe`. `totalUs` is all the time of probing them, less that of the devices that they probed.
 */
export interface DriverRow extends SummaryRow {
  /** The part of that time which is in the probe function. */
  readonly probeUs: number;
}

/** The waits that one function asked for. `calls` counts those of its calls that waited. */
export interface WaitRow extends SummaryRow {
  /** How most of the time was spent. */
  readonly kind: "delay" | "poll";
  /** The function that it mostly waits in or keeps calling; `name` for a loop that calls nothing. */
  readonly through: string;
}

/** The time from one bootstage mark to the next. `null` is an end of the trace. */
export interface StageRow extends TimeSpan {
  readonly from: string | null;
  readonly to: string | null;
  /** How much of it the selected calls take. */
  readonly totalUs: number;
  readonly share: number;
}

/** One kind of cost. */
export interface SummaryPart<Row> {
  /** The time and the number of all its rows, including those that `top` left out. */
  readonly totalUs: number;
  readonly count: number;
  /** The costliest first; but stages are in order of time. */
  readonly rows: readonly Row[];
}

/** What the tracer itself cost. It is an estimate. */
export interface OverheadFigures extends Overhead {
  readonly totalUs: number;
  /** A fraction of the time as it was traced. */
  readonly share: number;
  /** Whether the summary's times are without it. These figures are then of the whole dump. */
  readonly removed: boolean;
}

/** Where a boot's time goes. The parts overlap, and one that the trace does not have is left out. */
export interface Summary {
  readonly version: 1;
  /** The time during which some call was open. */
  readonly totalUs: number;
  readonly calls: number;
  readonly stages?: SummaryPart<StageRow> | undefined;
  readonly initcalls?: SummaryPart<SummaryRow> | undefined;
  /** In place of initcalls: the calls at the first level where the program divides its time. */
  readonly steps?: SummaryPart<SummaryRow> | undefined;
  readonly commands?: SummaryPart<SummaryRow> | undefined;
  readonly drivers?: SummaryPart<DriverRow> | undefined;
  readonly waits?: SummaryPart<WaitRow> | undefined;
  readonly overhead?: OverheadFigures | undefined;
  /** What the trace lacks, in words. */
  readonly missing: readonly Shortfall[];
  /** It is there if the trace is of samples. The times are then estimates, and every `calls` is 0. */
  readonly sampling?: Sampling | undefined;
  readonly coverage?: Coverage | undefined;
}
