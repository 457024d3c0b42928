import type { Diagnostic } from "@ub/diagnostics";
import { crc32 } from "../crc32";
import { hex, mdCommand } from "../u-boot";
import { addressOf, type Message } from "./messages";
import { mayWrite } from "./prints";
import type { MemoryRange } from "./ranges";

/** Bounds the time that a log full of checksums can take. */
const MAX_CHECKED_BYTES = 256 << 20;
const MAX_CHECKSUMS = 1000;

/**
 * Checks the ranges against the log's `crc32` results. Only they can show a digit that turned into
 * another, in a byte that has no character.
 */
export function checkRanges(
  ranges: readonly MemoryRange[],
  messages: readonly Message[],
  file: string,
): Diagnostic[] {
  const writes = messages.filter(mayWrite);
  const latest = new Map<string, Message>();
  for (const one of messages.filter(({ name }) => name === "checksum").slice(-MAX_CHECKSUMS)) {
    latest.set(`${one.parts[0]} ${one.parts[1]}`, one);
  }
  let budget = MAX_CHECKED_BYTES;
  return [...latest.values()].flatMap(({ parts, line }): Diagnostic[] => {
    const [first, last] = [addressOf(parts[0]), addressOf(parts[1])];
    const range = ranges.findLast(({ address }) => address <= first);
    if (!range || last < first || last - range.address >= range.bytes.length) return [];
    const [from, to] = [Math.min(line, range.line), Math.max(line, range.lastLine)];
    const isComparable =
      !writes.some((write) => write.line > from && write.line < to) &&
      !range.missing.some(({ address, size }) => address <= last && address + BigInt(size) > first);
    const size = Number(last - first) + 1;
    if (!isComparable || size > budget) return [];
    budget -= size;
    const found = crc32(range.bytes.subarray(Number(first - range.address)).subarray(0, size));
    if (found === Number(addressOf(parts[2]))) return [];
    const problem = {
      place: { file, line },
      message: `the bytes that are printed from ${hex(first)} to ${hex(last)} do not have this checksum, so some are garbled`,
      fix: `run '${mdCommand(first, size, range.wordBytes)}' again, and add its output to the log`,
    };
    return [{ code: "log-checksum", severity: "warning", ...problem }];
  });
}
