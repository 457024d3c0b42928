import type { Diagnostic } from "@ub/diagnostics";
import { MAX_MEMORY_BYTES } from "../limits";
import { hex, LINE_BYTES, mdCommand } from "../u-boot";
import { endOf, type Print } from "./prints";
import { type Run, refuseSize } from "./scan";

/** A stretch of a board's memory, as a log has it. */
export interface MemoryRange {
  readonly address: bigint;
  /** In the order of memory. What is missing is zero. */
  readonly bytes: Uint8Array;
  /** The lines that were lost or garbled, by rising address. */
  readonly missing: readonly MissingMemory[];
  /** The size of the words that it was printed in. */
  readonly wordBytes: number;
  /** The lines of the log where it begins and ends. */
  readonly line: number;
  readonly lastLine: number;
}

/** Memory that a log lacks. */
export interface MissingMemory {
  readonly address: bigint;
  readonly size: number;
  /** About where in the log it should be. */
  readonly line: number;
  /** The command that prints it. */
  readonly command: string;
}

/** The bytes of all runs, in the order of memory, and where to report. */
export interface Workings {
  readonly file: string;
  readonly memory: Uint8Array;
  readonly diagnostics: Diagnostic[];
}

/** Joins the prints that touch or overlap. Of two lines for one address the later counts. */
export function buildRanges(prints: readonly Print[], workings: Workings): MemoryRange[] {
  const clusters = cluster(prints);
  const total = clusters.reduce((sum, { address, end }) => sum + end - address, 0n);
  if (total > MAX_MEMORY_BYTES) {
    refuseSize(workings.file, `spans more than ${MAX_MEMORY_BYTES >> 20} MiB of memory`);
  }
  return clusters.flatMap((one) => {
    const { bytes, known, replaced } = overlay(one, workings.memory);
    if (!replaced) return describeRange(one, bytes, known);
    workings.diagnostics.push({
      code: "log-reprinted",
      severity: "note",
      place: { file: workings.file, line: replaced.line },
      message: `the memory at ${hex(replaced.address)} is printed again later with other content, and only that is read`,
      fix: "for this content, cut the log before the later print",
    });
    const later = one.prints.filter(({ epoch }) => epoch > replaced.epoch);
    return buildRanges(later, workings);
  });
}

export function missingMemory(
  address: bigint,
  size: number,
  line: number,
  wordBytes: number,
): MissingMemory {
  return { address, size, line, command: mdCommand(address, size, wordBytes) };
}

interface Cluster {
  readonly address: bigint;
  end: bigint;
  /** In the order of the log. */
  readonly prints: Print[];
}

function cluster(prints: readonly Print[]): Cluster[] {
  const clusters: Cluster[] = [];
  for (const print of prints.toSorted((a, b) => Number(a.address - b.address))) {
    const last = clusters.at(-1);
    if (last && print.address <= last.end) {
      last.prints.push(print);
      if (print.end > last.end) last.end = print.end;
    } else {
      clusters.push({ address: print.address, end: print.end, prints: [print] });
    }
  }
  for (const one of clusters) one.prints.sort((a, b) => a.line - b.line);
  return clusters;
}

/**
 * Fills the bytes from the last print to the first. It stops at an epoch with other content, such
 * as the dump of an earlier boot, whose lines must not fill the holes of a later one.
 */
function overlay({ address, end, prints }: Cluster, memory: Uint8Array) {
  const bytes = new Uint8Array(Number(end - address));
  const known = new Uint8Array(bytes.length);
  const startOf = (run: Run) => Number(run.address - address);
  for (let stop = prints.length, first = stop; stop > 0; stop = first) {
    while (first > 0 && prints[first - 1]!.epoch === prints[stop - 1]!.epoch) first--;
    const runs = prints.slice(first, stop).flatMap((print) => print.runs);
    if (stop < prints.length) {
      const counts = { shared: 0, differing: 0 };
      for (const run of runs) compare(memory, run, bytes, known, startOf(run), counts);
      // A repair changes a few lines. Another recording has other times in most.
      const isOther = counts.differing > 2 && 16 * counts.differing > counts.shared;
      if (isOther) return { bytes, known, replaced: prints[first] };
    }
    for (const run of runs.reverse()) fill(memory, run, bytes, known, startOf(run));
  }
  return { bytes, known, replaced: undefined };
}

/** Counts the lines of a run that are known already, and those of them that differ. */
function compare(
  memory: Uint8Array,
  { offset, size }: Run,
  bytes: Uint8Array,
  known: Uint8Array,
  start: number,
  counts: { shared: number; differing: number },
): void {
  for (let line = 0; line < size; line += LINE_BYTES) {
    let [isShared, differs] = [0, 0];
    for (let i = line; i < Math.min(size, line + LINE_BYTES); i++) {
      isShared |= known[start + i]!;
      if (known[start + i] && bytes[start + i] !== memory[offset + i]) differs = 1;
    }
    counts.shared += isShared;
    counts.differing += differs;
  }
}

function fill(memory: Uint8Array, run: Run, bytes: Uint8Array, known: Uint8Array, start: number) {
  const { offset, size } = run;
  if (known.subarray(start, start + size).includes(1)) {
    for (let i = 0; i < size; i++) if (!known[start + i]) bytes[start + i] = memory[offset + i]!;
  } else {
    bytes.set(memory.subarray(offset, offset + size), start);
  }
  known.fill(1, start, start + size);
}

function describeRange(one: Cluster, bytes: Uint8Array, known: Uint8Array): MemoryRange {
  const { address, prints } = one;
  const runs = prints.flatMap((print) => print.runs);
  const { wordBytes } = runs[0]!;
  const { line } = prints[0]!;
  const missing: MissingMemory[] = [];
  let lineBefore: Map<bigint, number> | undefined;
  for (let from = known.indexOf(0); from >= 0; ) {
    const to = known.indexOf(1, from);
    const start = address + BigInt(from);
    lineBefore ??= new Map(runs.map((run) => [endOf(run), run.lastLine]));
    missing.push(missingMemory(start, to - from, (lineBefore.get(start) ?? line) + 1, wordBytes));
    from = known.indexOf(0, to);
  }
  return { address, bytes, missing, wordBytes, line, lastLine: runs.at(-1)!.lastLine };
}
