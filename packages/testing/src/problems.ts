import { type Diagnostic, DiagnosticError } from "@ub/diagnostics";

/** The diagnostics that `action` throws. Any other outcome fails the test. */
export function refusal(action: () => unknown): readonly Diagnostic[] {
  try {
    action();
  } catch (error) {
    if (error instanceof DiagnosticError) return error.diagnostics;
    throw error;
  }
  throw new Error("The input was accepted, but a DiagnosticError was expected");
}
