/** An error stops the work; a warning marks a doubtful result; a note only informs. */
export type Severity = "error" | "warning" | "note";

/** Where a problem is. Each field is there only when it is known. */
export interface Place {
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1, in characters. */
  readonly column?: number;
  /** The text of that line, shown under the message. */
  readonly lineText?: string;
  /** The byte offset in a binary file. */
  readonly offset?: number;
  /** The path of a devicetree node. */
  readonly node?: string;
  /** The name of a property of that node. */
  readonly property?: string;
}

/** One problem in the input, as plain data. */
export interface Diagnostic {
  /** A stable name for this kind of problem, such as `driver-not-found`. */
  readonly code: string;
  readonly severity: Severity;
  readonly place?: Place;
  /** What was found. The wording may change between releases. */
  readonly message: string;
  /** What to do about it. */
  readonly fix?: string;
}
