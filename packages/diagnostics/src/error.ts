import type { Diagnostic } from "./diagnostic";
import { formatDiagnostic } from "./format";

const BRAND = Symbol.for("@ub/diagnostics.DiagnosticError");

/** Thrown when bad input leaves no result. It holds every problem found, warnings included. */
export class DiagnosticError extends Error {
  override readonly name = "DiagnosticError";
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)).join("\n"));
    this.diagnostics = diagnostics;
    Object.defineProperty(this, BRAND, { value: true });
  }
}

// A program that uses both `import` and `require` loads this class twice; `instanceof` takes either.
Object.defineProperty(DiagnosticError, Symbol.hasInstance, {
  value: (value: unknown) => typeof value === "object" && value !== null && BRAND in value,
});

/** Throws a {@link DiagnosticError} with one error. */
export function fail(problem: Omit<Diagnostic, "severity">): never {
  throw new DiagnosticError([{ ...problem, severity: "error" }]);
}

/** Ends a pass that collects problems: throws all of them if any is an error. */
export function failOnErrors(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.some(({ severity }) => severity === "error")) {
    throw new DiagnosticError(diagnostics);
  }
}
