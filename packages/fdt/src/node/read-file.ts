import { readFileSync, statSync } from "node:fs";
import { fail } from "@ub/diagnostics";
import { MAX_BYTES, tooManyBytes } from "../limits";

const ABSENT = ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ELOOP", "ERR_INVALID_ARG_VALUE"];

/** A file's bytes, or `undefined` if there is no file. A device or pipe, which may never end, is none. */
export function readRegularFile(file: string): Uint8Array | undefined {
  try {
    const stats = statSync(file);
    if (!stats.isFile()) return undefined;
    if (stats.size <= MAX_BYTES) return readFileSync(file);
  } catch (error) {
    if (ABSENT.includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    cannotRead(file, error);
  }
  return tooManyBytes({ file });
}

export function cannotRead(file: string, error: unknown): never {
  fail({
    code: "cannot-read",
    place: { file },
    message: `cannot read: ${(error as Error).message}`,
    fix: "check the file's permissions",
  });
}
