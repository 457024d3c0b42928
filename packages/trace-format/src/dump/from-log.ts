// Finds the trace in the memory that a console log prints. What kind of bytes it is, is up to kinds.ts.
import { type ConsoleLog, type MemoryRange, readMemory } from "@ub/board-console";
import { type Diagnostic, DiagnosticError } from "@ub/diagnostics";
import { countOf, sourceArgument } from "@ub/text";
import type { FormatHints } from "./detect";
import { LAYOUTS } from "./format";
import { readAnyKind } from "./kinds";
import { countCallRecords, type Dump, type Found } from "./read";

const MAX_STARTS = 1000;
const MAX_NAMED_HOLES = 20;
/** The most that is gathered from several ranges, as a damaged header may claim any size. */
const MAX_GATHERED_BYTES = 256 << 20;
/** A hole that begins this soon after a dump may have held the header of its next list. */
const HEADER_BYTES = LAYOUTS.v1.headerBytes;

/** A trace in a log. */
export interface Printed extends Found {
  /** The memory that it was read from, and what it lacks of that. */
  readonly memory: MemoryRange;
  readonly missing: MemoryRange["missing"];
}

/** The traces in a log, in the order in which they were printed. */
export function findPrinted(log: ConsoleLog, hints: FormatHints): Printed[] {
  const found: Printed[] = [];
  let done = 0n;
  for (const { range, address } of startsOf(log).slice(0, MAX_STARTS)) {
    const one = address < done ? undefined : readAt(log, range, address, hints);
    if (!one) continue;
    found.push(one);
    done = address + BigInt(one.memory.bytes.length);
  }
  return found.sort((a, b) => a.memory.line - b.memory.line);
}

/** Joins the dumps of a log as if they were in one file. If they cannot be, the longest counts. */
export function joinPrinted(log: ConsoleLog, all: readonly Printed[], hints: FormatHints): Dump {
  // Other memory may pass for a list of no records.
  const filled = all.filter(({ dump }) => dump.packed || dump.lists.some(({ count }) => count > 0));
  const parts = filled.length > 0 ? filled : all.slice(0, 1);
  const joined = parts.length > 1 ? join(log.file, parts, hints) : undefined;
  const longest = parts.reduce((a, b) =>
    countCallRecords(b.dump) >= countCallRecords(a.dump) ? b : a,
  );
  const used = joined ? parts : [longest];
  const dump = joined ?? longest.dump;
  const missing = used.flatMap((part) => part.missing);
  // What a file's reader says of its end is put better by the missing lines.
  const isOfEnd = ({ code, severity }: Diagnostic) =>
    severity !== "error" && (code === "trace-trailing-bytes" || code === "trace-cut-short");
  const diagnostics = [
    ...log.diagnostics,
    ...describeMissing(log.file, missing),
    ...parts.filter((part) => !used.includes(part)).map((part) => describeUnused(log.file, part)),
    ...dump.diagnostics.filter((one) => missing.length === 0 || !isOfEnd(one)),
  ];
  return { ...dump, diagnostics };
}

/** Says why a log gives no trace. */
export function refuseLog({ file, ranges }: ConsoleLog): never {
  const headless = ranges.filter(({ address, missing: [first] }) => {
    return first && first.address - address < 3 * HEADER_BYTES;
  });
  const starts = ranges.slice(0, 3).map(({ address }) => address.toString(16));
  const refusal: Diagnostic = {
    code: "not-a-trace",
    severity: "error",
    place: { file },
    message: `this is a console log, but no trace begins where it prints memory: at ${starts.join(", ")}${ranges.length > 3 ? " and more" : ""}`,
    fix: "print it from its first line on, at the address that 'trace calls' gave",
  };
  const holes = headless.flatMap(({ missing }) => missing);
  throw new DiagnosticError([...describeMissing(file, holes), refusal]);
}

export function describeMissing(file: string, missing: MemoryRange["missing"]): Diagnostic[] {
  const rest = missing.slice(MAX_NAMED_HOLES);
  const warning = (line: number, message: string, commands: string): Diagnostic => ({
    code: "log-line-lost",
    severity: "warning",
    place: { file, line },
    message,
    fix: `run ${commands}, and add the output to the log`,
  });
  const named = missing.slice(0, MAX_NAMED_HOLES).map(({ address, size, line, command }) => {
    const start = address.toString(16).padStart(8, "0");
    const what =
      size <= 16 ? `the line for ${start} is` : `${countOf(size, "byte")} from ${start} on are`;
    return warning(line, `${what} lost or garbled`, `'${command}'`);
  });
  if (rest.length === 0) return named;
  const message = `lines are lost or garbled in ${countOf(rest.length, "more place")}, from ${rest[0]!.address.toString(16)} on`;
  return [...named, warning(rest[0]!.line, message, "the whole 'md' command again")];
}

/** A trace may begin where a range does, or where the board said that it wrote one. */
function startsOf({ ranges, boots }: ConsoleLog): { range: MemoryRange; address: bigint }[] {
  const told = boots
    .flatMap(({ recordings }) => recordings)
    .flatMap(({ lists, counters }) => [...lists.map((l) => l.address), counters?.bufferAddress])
    .filter((address) => address !== undefined)
    .slice(-MAX_STARTS);
  const sorted = [...new Set(told)].sort((a, b) => Number(a - b));
  return ranges.slice(0, MAX_STARTS).flatMap((range) => {
    const inside = sorted.filter((at) => at > range.address && at < endOf(range));
    return [range.address, ...inside].map((address) => ({ range, address }));
  });
}

function readAt(
  log: ConsoleLog,
  range: MemoryRange,
  address: bigint,
  hints: FormatHints,
): Printed | undefined {
  let memory = address === range.address ? range : readMemory(log, address, sizeTo(endOf(range)));
  let found = read(log.file, memory, hints);
  // The rest may be in later ranges, and what follows it is stale memory.
  for (let tries = 0; found && tries < 4; tries++) {
    const end = address + BigInt(Math.min(found.size, MAX_GATHERED_BYTES));
    const last = log.ranges.findLast((one) => one.address < end)!;
    const size = Math.min(found.size, sizeTo(endOf(last)));
    if (size <= memory.bytes.length) break;
    memory = readMemory(log, address, size);
    found = read(log.file, memory, hints);
  }
  if (!found) return undefined;

  const { size } = found;
  const missing = memory.missing.filter((hole) => sizeTo(hole.address) < size + HEADER_BYTES);
  if (size > memory.bytes.length) missing.push(describeTail(log, memory, size));
  const whole = { ...memory, bytes: memory.bytes.subarray(0, size) };
  return { ...(read(log.file, whole, hints) ?? found), memory: whole, missing };

  function sizeTo(end: bigint): number {
    return Number(end - address);
  }
}

function describeTail(log: ConsoleLog, memory: MemoryRange, size: number) {
  const length = Math.min(size - memory.bytes.length, MAX_GATHERED_BYTES);
  // From its last byte on, so that the answer has the range's line and size of word.
  return readMemory(log, endOf(memory) - 1n, length + 1).missing[0]!;
}

function read(file: string, memory: MemoryRange, hints: FormatHints): Found | undefined {
  const source = sourceArgument("memory", memory.bytes);
  return readAnyKind(source, { file, hints, lost: lostSpans(memory, 0) });
}

function lostSpans({ address, bytes, missing }: MemoryRange, start: number) {
  return missing
    .filter((hole) => hole.address - address < bytes.length)
    .map((hole) => ({ offset: start + Number(hole.address - address), size: hole.size }));
}

function join(file: string, parts: readonly Printed[], hints: FormatHints): Dump | undefined {
  const bytes = new Uint8Array(parts.reduce((sum, { memory }) => sum + memory.bytes.length, 0));
  let start = 0;
  const lost = parts.flatMap(({ memory }) => {
    bytes.set(memory.bytes, start);
    start += memory.bytes.length;
    return lostSpans(memory, start - memory.bytes.length);
  });
  const found = readAnyKind(sourceArgument("memory", bytes), { file, hints, lost });
  const areWhole = parts.slice(0, -1).every(({ size, memory }) => size === memory.bytes.length);
  return areWhole && found && found.size >= bytes.length ? found.dump : undefined;
}

function describeUnused(file: string, { memory }: Printed): Diagnostic {
  return {
    code: "log-other-trace",
    severity: "note",
    place: { file, line: memory.line },
    message: `the trace at ${memory.address.toString(16)} is left out, as the log has a longer one that it cannot be joined to`,
    fix: "for this one, cut the other out of the log",
  };
}

function endOf({ address, bytes }: MemoryRange): bigint {
  return address + BigInt(bytes.length);
}
