import type { Diagnostic } from "@ub/diagnostics";
import {
  type ByteSource,
  checkOptions,
  choiceArgument,
  sourceArgument,
  stringArgument,
} from "@ub/text";
import { type LoggedBoot, readBoots } from "./boots";
import { checkRanges } from "./checksums";
import { Fits } from "./md-line";
import { findMessages } from "./messages";
import { findPrints } from "./prints";
import { buildRanges, type MemoryRange } from "./ranges";
import { type Run, scanLog } from "./scan";

/** What U-Boot printed on its console. */
export interface ConsoleLog {
  readonly file: string;
  /** The memory that `md` printed, by rising address. No two ranges touch. */
  readonly ranges: readonly MemoryRange[];
  /** The board's byte order, if the characters beside some words show it. */
  readonly byteOrder: "little" | "big" | undefined;
  /** In the order of the log. There is at least one, which may have nothing but text. */
  readonly boots: readonly LoggedBoot[];
  /** Missing lines are not among them, since they matter only in the memory that is wanted. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Options of {@link parseConsoleLog}. */
export interface ParseConsoleLogOptions {
  /** What diagnostics call the input. */
  readonly file?: string | undefined;
  /** The byte order to take if the log does not show it. `little` by default. */
  readonly byteOrder?: "little" | "big" | undefined;
}

const BYTE_ORDERS = ["little", "big"] as const;
/** So many lines at odds with their characters, and most of all, are the editing of a log. */
const LEAST_EDITED_LINES = 8;

/** Reads a log as a terminal program saved it. Any text is a log, which may have nothing in it. */
export function parseConsoleLog(
  input: string | Uint8Array | ArrayBuffer | ByteSource,
  options: ParseConsoleLogOptions = {},
): ConsoleLog {
  checkOptions(options);
  const file = stringArgument("options.file", options.file ?? "log");
  const assumed = choiceArgument("options.byteOrder", options.byteOrder ?? "little", BYTE_ORDERS);
  const bytes = typeof input === "string" ? new TextEncoder().encode(input) : input;
  const scan = scanLog(sourceArgument("input", bytes), file);
  const messages = findMessages(scan);

  const [garbled, little, big, both] = scan.votes as [number, number, number, number];
  const isEdited = garbled >= LEAST_EDITED_LINES && garbled > little + big + both;
  const byteOrder = isEdited || little === big ? undefined : little > big ? "little" : "big";
  const order = byteOrder ?? assumed;
  const runs = isEdited ? scan.runs : scan.runs.filter(({ fits }) => fits & Fits[order]);
  if (order === "little") for (const run of runs) reverseWords(scan.printed, run);

  const diagnostics: Diagnostic[] = [];
  const ranges = buildRanges(findPrints(runs, messages), {
    file,
    memory: scan.printed,
    diagnostics,
  });
  diagnostics.push(...checkRanges(ranges, messages, file));
  return { file, ranges, byteOrder, boots: readBoots(scan.text, messages), diagnostics };
}

function reverseWords(bytes: Uint8Array, { offset, size, wordBytes }: Run): void {
  for (let word = offset; word < offset + size && wordBytes > 1; word += wordBytes) {
    for (let low = word, high = word + wordBytes - 1; low < high; low++, high--) {
      const byte = bytes[low]!;
      bytes[low] = bytes[high]!;
      bytes[high] = byte;
    }
  }
}
