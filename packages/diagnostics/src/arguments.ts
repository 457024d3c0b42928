// The checks that other libraries take from `@ub/text`, which is built on this package.
import type { Diagnostic } from "./diagnostic";

const SEVERITIES: readonly unknown[] = ["error", "warning", "note"];
const PLACE_TYPES = Object.entries({
  file: "string",
  line: "number",
  column: "number",
  lineText: "string",
  offset: "number",
  node: "string",
  property: "string",
});

/** A list of diagnostics. One diagnostic is a list of one. */
export function diagnosticsArgument(value: unknown): readonly Diagnostic[] {
  if (
    typeof value !== "object" ||
    value === null ||
    !(Symbol.iterator in value || "code" in value)
  ) {
    refuse("diagnostics", "a list of diagnostics");
  }
  const list = Symbol.iterator in value ? [...(value as Iterable<unknown>)] : [value];
  for (const [i, one] of list.entries()) checkDiagnostic(`diagnostics[${i}]`, one);
  return (Array.isArray(value) ? value : list) as readonly Diagnostic[];
}

export function checkDiagnostic(name: string, value: unknown): void {
  const { code, severity, place, message, fix } = fieldsOf(value) ?? {};
  if (typeof code !== "string" || typeof message !== "string") {
    refuse(name, "an object with a code and a message");
  }
  if (!SEVERITIES.includes(severity)) refuse(`${name}.severity`, '"error", "warning" or "note"');
  checkOptional(`${name}.fix`, fix, "string");
  if (place === undefined) return;
  const fields = fieldsOf(place) ?? refuse(`${name}.place`, "an object, such as { file, line }");
  for (const [field, type] of PLACE_TYPES) {
    checkOptional(`${name}.place.${field}`, fields[field], type);
  }
}

export function checkFormatOptions(options: unknown): void {
  // `diagnostics.map(formatDiagnostic)` passes an index here, and means no options.
  if (typeof options === "number") return;
  const { color } = fieldsOf(options) ?? refuse("options", "an object");
  checkOptional("options.color", color ?? undefined, "boolean");
}

function checkOptional(name: string, value: unknown, type: string): void {
  if (value !== undefined && typeof value !== type) refuse(name, `a ${type}`);
}

function fieldsOf(value: unknown): Readonly<Record<string, unknown>> | undefined {
  const isPlain = typeof value === "object" && value !== null && !("then" in value);
  return isPlain ? (value as Record<string, unknown>) : undefined;
}

function refuse(name: string, wanted: string): never {
  throw new TypeError(`${name} must be ${wanted}`);
}
