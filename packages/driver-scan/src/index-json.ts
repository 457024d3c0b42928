import { fail } from "@ub/diagnostics";
import { decodeText } from "@ub/text";
import type { DriverIndex } from "./driver-index";
import { driverIndexSchema } from "./index-schema";
import { formatSealed, parseSealed } from "./sealed-json";

/** Options of {@link parseDriverIndex}. */
export interface ParseDriverIndexOptions {
  /** The name of the input, for diagnostics. */
  readonly file?: string | undefined;
}

/** Writes an index as one line of JSON. */
export function formatDriverIndex(index: DriverIndex): string {
  return formatSealed(index);
}

/**
 * Reads a saved index. One that is as {@link formatDriverIndex} wrote it loads at once; one that was
 * edited or made by other means is checked in full first.
 */
export function parseDriverIndex(
  input: Uint8Array | string,
  options: ParseDriverIndexOptions = {},
): DriverIndex {
  const sealed = parseSealed(typeof input === "string" ? new TextEncoder().encode(input) : input);
  if (versionOf(sealed) === 1) return sealed as DriverIndex;

  const { file } = options;
  const value = parseJson(decodeText(input), file);
  const version = versionOf(value);
  if (typeof version === "number" && version !== 1) {
    refuse(`this driver index has version ${version}, and only version 1 can be read`, file);
  }
  const { data, error } = driverIndexSchema().safeParse(value);
  if (data) return data;
  const path = error.issues[0]!.path.join(".") || "the top-level object";
  return refuse(`this is not a driver index: ${path} is missing or has the wrong type`, file);
}

function parseJson(text: string, file: string | undefined): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const cause = text.trim() === "" ? "it is empty" : "it is cut short or is not JSON";
    return refuse(`this is not a driver index: ${cause}`, file);
  }
}

function versionOf(value: unknown): unknown {
  return (value as { version?: unknown } | null | undefined)?.version;
}

function refuse(message: string, file: string | undefined): never {
  return fail({
    code: "bad-index",
    ...(file !== undefined && { place: { file } }),
    message,
    fix: "make one with `dtoc scan -o FILE`",
  });
}
