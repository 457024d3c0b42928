import { readFileSync } from "node:fs";

/** The codes that a Markdown page lists in its tables, retired ones too. */
export function codesIn(page: string): string[] {
  return [...readFileSync(page, "utf8").matchAll(/^\| `([a-z0-9-]+)` \|/gm)].map((row) => row[1]);
}

/** The `define` option that tells a command which codes `--silence` may name. */
export function defineCodes(codes: readonly string[]): Record<string, string> {
  return { DIAGNOSTIC_CODES: JSON.stringify(codes.join(" ")) };
}
