import type { Bootstage } from "@ub/bootstage";
import { inputName, readInput } from "@ub/cli";
import { type Diagnostic, DiagnosticError, fail } from "@ub/diagnostics";
import { findCompressor, nearestNames } from "@ub/text";

const MAX_BYTES = 256 << 20;
const MAX_LISTED = 20;

/** Reads a file of bootstage data in any form, packed with gzip or not. */
export async function loadBootstage(path: string, report?: number): Promise<Bootstage> {
  const file = inputName(path);
  const bytes = readInput(path, MAX_BYTES);
  const { readBootstage } = await import("@ub/bootstage");
  const isPacked = findCompressor(bytes)?.name === "gzip";
  return readBootstage(isPacked ? await gunzip(bytes, file) : bytes, { file, report });
}

async function gunzip(bytes: Uint8Array, file: string): Promise<Uint8Array> {
  const { gunzipSync, constants } = await import("node:zlib");
  try {
    // Data that is cut short gives what it has, and the reader says what that lacks.
    return gunzipSync(bytes, { maxOutputLength: MAX_BYTES, finishFlush: constants.Z_SYNC_FLUSH });
  } catch (error) {
    const place = { file };
    if (error instanceof RangeError) {
      const message = "the file unpacks to more than the limit of 256 MiB";
      fail({ code: "input-too-large", place, message, fix: "check that this is the right file" });
    }
    const message = `the gzip data is damaged: ${(error as Error).message}`;
    return fail({ code: "gzip-damaged", place, message, fix: "copy the file again" });
  }
}

/** The index of the mark that a flag names. `NAME#2` is the second mark of that name. */
export function findMark(
  marks: readonly { readonly name: string }[],
  flag: string,
  text: string,
  file: string,
  causes: readonly Diagnostic[] = [],
): number {
  const names = marks.map(({ name }) => name);
  const [, name = text, nth = "1"] = (!names.includes(text) && /^(.*)#(\d+)$/.exec(text)) || [];
  const index = [...names.keys()].filter((i) => names[i] === name)[Number(nth) - 1];
  if (index !== undefined) return index;
  const near = nearestNames(text, names);
  const choices = near.length > 0 ? near : [...new Set(names)].slice(0, MAX_LISTED);
  throw new DiagnosticError([
    ...causes,
    {
      code: "stage-not-found",
      severity: "error",
      place: { file },
      message: `${flag} names the stage '${text}', but there is no such mark`,
      fix: choices.length > 0 ? `use one of: ${choices.join(", ")}` : "give a time, such as 2ms",
    },
  ]);
}
