import type { Diagnostic } from "@ub/diagnostics";
import { nearestNames } from "@ub/text";

/** The codes in docs/diagnostics.md, joined by spaces: see scripts/bundling/diagnostic-codes.ts. */
declare const DIAGNOSTIC_CODES: string;

export function knownCodes(): string[] {
  return DIAGNOSTIC_CODES.split(" ");
}

/** The codes that the values of `--silence` name. */
export function splitCodes(values: readonly string[]): Set<string> {
  return new Set(values.flatMap((codes) => codes.split(/[\s,]+/)).filter(Boolean));
}

/** Warns of each value of `--silence` that is not a code, and never was. */
export function checkCodes(values: readonly string[]): Diagnostic[] {
  if (values.length === 0) return [];
  const known = knownCodes();
  const unknown = [...splitCodes(values)].filter((code) => !known.includes(code));
  return unknown.map((code) => {
    const [nearest] = nearestNames(code, known, 1);
    return {
      code: "unknown-code",
      severity: "warning",
      message: `--silence names '${code}', which is not a code`,
      fix: nearest ? `did you mean ${nearest}?` : "give the word in brackets that ends the message",
    };
  });
}
