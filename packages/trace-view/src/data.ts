// What a page holds for its script. Both are made by one build, so this may change freely.

/** Whole numbers from 0 up, as LEB128, deflated, in base64. */
export type Column = string;

export interface PageData {
  readonly title: string;
  /** Everything else names a function by its index here. */
  readonly functions: readonly PageFunction[];
  /** It is there if the trace is of samples, which show no call's length and no count of calls. */
  readonly sampling?: { readonly periodUs: number; readonly samples: number } | undefined;
  /** The first is shown at first. A second has the tracer's overhead if that has not, or the reverse. */
  readonly recordings: readonly Recording[];
}

export interface PageFunction {
  readonly name: string;
  readonly file?: string | undefined;
  readonly line?: number | undefined;
  /** It is there for those that are made up: a gap in the records, and a run of merged calls. */
  readonly kind?: "gap" | "merged" | undefined;
}

/** A trace on one clock. Times count from its first record. */
export interface Recording {
  readonly totalUs: number;
  readonly calls: number;
  readonly overhead?: PageOverhead | undefined;
  readonly notices: readonly Notice[];
  readonly marks: readonly { readonly name: string; readonly timeUs: number }[];
  readonly sections: readonly Section[];
  readonly events: EventColumns;
  /** The call tree, in depth-first order. */
  readonly stacks: Readonly<Record<"functions" | "depths" | "calls" | "totalUs", Column>>;
  /** By function. */
  readonly figures: Readonly<Record<Figure, Column>>;
}

export type Figure = "calls" | "selfUs" | "totalUs" | "longestUs";

export interface PageOverhead {
  readonly removed: boolean;
  readonly totalUs: number;
  readonly share: number;
  /** What a record costs, and how that is known. */
  readonly basis: string;
}

export interface Notice {
  readonly isWarning: boolean;
  readonly message: string;
  readonly fix?: string | undefined;
}

/** A part of the summary. */
export interface Section {
  readonly kind: "stages" | "initcalls" | "steps" | "commands" | "drivers" | "waits";
  readonly totalUs: number;
  readonly rows: readonly SectionRow[];
}

export interface SectionRow {
  /** The name of a function, except in the stages. */
  readonly label: string;
  readonly note: string;
  readonly totalUs: number;
  /** Where the stage, or the costliest call, lies. */
  readonly fromUs: number;
  readonly toUs: number;
}

export interface EventColumns {
  /** An exit is its `EventOrigin`. An entry adds `ORIGINS` times one more than its function. */
  readonly codes: Column;
  /** The time since the event before. */
  readonly stepsUs: Column;
  /** For each run of merged calls, how many they are and then the time in them. */
  readonly merged: Column;
}

export const ORIGINS = 8;
