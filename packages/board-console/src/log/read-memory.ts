import { addressArgument, checkShape, numberOption, refuseArgument } from "@ub/text";
import { MAX_MEMORY_BYTES } from "../limits";
import type { ConsoleLog } from "./parse";
import { type MemoryRange, type MissingMemory, missingMemory } from "./ranges";

/** Gathers `size` bytes from a log's ranges, and says which of them it lacks. */
export function readMemory(log: ConsoleLog, address: bigint | number, size: number): MemoryRange {
  checkShape("log", log, "a ConsoleLog from parseConsoleLog", ["ranges"]);
  const start = addressArgument("address", address);
  const length =
    numberOption("size", size, { least: 0, most: MAX_MEMORY_BYTES, whole: true }) ??
    refuseArgument("size", "a number", size);
  const offsetOf = (at: bigint) => Number(at - start);
  const parts = log.ranges.filter(
    (range) => offsetOf(range.address) < length && offsetOf(range.address) + range.bytes.length > 0,
  );
  const { wordBytes = 4, line = 1 } = parts[0] ?? {};
  const bytes = new Uint8Array(length);
  const missing: MissingMemory[] = [];
  const lack = (from: number, to: number, near: number) => {
    const [first, end] = [Math.max(0, from), Math.min(length, to)];
    if (first < end)
      missing.push(missingMemory(start + BigInt(first), end - first, near, wordBytes));
  };

  let [done, lastLine] = [0, line];
  for (const part of parts) {
    const from = offsetOf(part.address);
    lack(done, from, part.line);
    bytes.set(part.bytes.subarray(Math.max(0, -from), length - from), Math.max(0, from));
    for (const hole of part.missing) {
      lack(offsetOf(hole.address), offsetOf(hole.address) + hole.size, hole.line);
    }
    done = from + part.bytes.length;
    lastLine = part.lastLine;
  }
  lack(done, length, lastLine + 1);
  return { address: start, bytes, missing, wordBytes, line, lastLine };
}
