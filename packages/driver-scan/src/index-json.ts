import { checkShape, fileOption, parseJson, textOrBytesArgument } from "@ub/text";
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
  checkShape("index", index, "a DriverIndex", ["version", "drivers", "aliases", "uclasses"]);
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
  input = textOrBytesArgument("input", input);
  const file = fileOption(options);
  const sealed = parseSealed(typeof input === "string" ? new TextEncoder().encode(input) : input);
  if ((sealed as Partial<DriverIndex> | undefined)?.version === 1) return sealed as DriverIndex;
  return parseJson(input, driverIndexSchema(), {
    code: "bad-index",
    wanted: "a driver index",
    fix: "make one with `dtoc scan -o FILE`",
    file,
  });
}
