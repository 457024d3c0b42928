import { type Diagnostic, DiagnosticError } from "@ub/diagnostics";

type Problem = Omit<Diagnostic, "severity">;

/** After this many, further errors are mostly echoes of the first. */
const MAX_ERRORS = 50;

/** The problems found while compiling one source. */
export class Problems {
  readonly list: Diagnostic[] = [];
  private errors = 0;

  warn(problem: Problem): void {
    this.list.push({ ...problem, severity: "warning" });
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
