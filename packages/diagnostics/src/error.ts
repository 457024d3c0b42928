import { checkDiagnostic, diagnosticsArgument } from "./arguments";
import type { Diagnostic } from "./diagnostic";
import { formatDiagnostic } from "./format";

const BRAND = Symbol.for("@ub/diagnostics.DiagnosticError");

/** Thrown when bad input leaves no result. It holds every problem found, warnings included. */
export class DiagnosticError extends Error {
  override readonly name = "DiagnosticError";
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const list = diagnosticsArgument(diagnostics);
    super(list.map((diagnostic) => formatDiagnostic(diagnostic)).join("\n"));
    this.diagnostics = list;
    Object.defineProperty(this, BRAND, { value: true });
  }
}

// A program that uses both `import` and `require` loads this class twice; `instanceof` takes either.
Object.defineProperty(DiagnosticError, Symbol.hasInstance, {
  value: (value: unknown) => typeof value === "object" && value !== null && BRAND in value,
});

/** Throws a {@link DiagnosticError} with one error. */
export function fail(problem: Omit<Diagnostic, "severity">): never {
  const diagnostic: Diagnostic = { ...problem, severity: "error" };
  checkDiagnostic("problem", diagnostic);
  throw new DiagnosticError([diagnostic]);
}

/** Ends a pass that collects problems: throws all of them if any is an error. */
export function failOnErrors(diagnostics: readonly Diagnostic[]): void {
  const list = diagnosticsArgument(diagnostics);
  if (list.some(({ severity }) => severity === "error")) throw new DiagnosticError(list);
}
