import { type Diagnostic, DiagnosticError } from "@ub/diagnostics";

type Problem = Omit<Diagnostic, "severity">;

/** After this many, further errors are mostly echoes of the first. */
const MAX_ERRORS = 50;
/** A table of numbers could otherwise fill the memory with one warning for each. */
const MAX_WARNINGS = 1000;

/** The problems found while compiling one source. */
export class Problems {
  readonly list: Diagnostic[] = [];
  private errors = 0;

  warn(problem: Problem): void {
    if (this.list.length < MAX_WARNINGS) this.list.push({ ...problem, severity: "warning" });
  }

  /** Records an error that compiling can go on from. */
  error(problem: Problem): void {
    if (++this.errors === MAX_ERRORS) this.stop(problem);
    this.list.push({ ...problem, severity: "error" });
  }

  /** Throws this error with all those before it. */
  stop(problem: Problem): never {
    throw new DiagnosticError([...this.list, { ...problem, severity: "error" }]);
  }
}
