export type { Diagnostic, Place, Severity } from "./diagnostic";
export { DiagnosticError, fail, failOnErrors } from "./error";
export { type FormatDiagnosticOptions, formatDiagnostic } from "./format";
