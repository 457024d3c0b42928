import { statSync } from "node:fs";
import { type ConsoleLog, type MemoryRange, parseConsoleLog } from "@ub/board-console";
import { type Diagnostic, fail } from "@ub/diagnostics";
import { type ByteSource, decodeText, findCompressor, identifyFile, readBytes } from "@ub/text";
import { describeMissing } from "../dump/from-log";
import type { Input } from "./input";
import { type CheckStart, openSource } from "./open-source";

const BANNER = /U-Boot (\w+ )?20\d\d\.\d\d/;
const BANNER_WITHIN_BYTES = 1 << 18;
const FIRST_CHECK_BYTES = 60 << 20;

/** Reads a log that the user named. */
export async function loadLog(input: Input): Promise<ConsoleLog> {
  const { file } = input;
  const source = await openSource(input, logChecker(file));
  try {
    const kind = identifyFile(source);
    // A log may begin with noise.
    if (!kind || kind.isText || kind.name === "binary") return parseConsoleLog(source, { file });
    return fail({
      code: "not-a-log",
      place: { file },
      message: `this is not a console log but ${kind.description}`,
      fix: kind.fix ?? "give the text that the terminal program saved",
    });
  } finally {
    source.close();
  }
}

/** Reads the log that a capture saved beside its dump. Another file of that name is left alone. */
export async function loadLogBeside(dump: Input): Promise<ConsoleLog | undefined> {
  if (!("path" in dump) || dump.path === "-") return undefined;
  const names = [dump.path, dump.path.replace(/\.gz$/, "")].map((path) => `${path}.log`);
  const file = names.find(isFile);
  if (file === undefined) return undefined;
  const source = await openSource({ file, path: file }, logChecker(file));
  try {
    const isLog = BANNER.test(decodeText(readBytes(source, 0, BANNER_WITHIN_BYTES)));
    return isLog ? parseConsoleLog(source, { file }) : undefined;
  } finally {
    source.close();
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    // The name is too long, with its ending.
    return false;
  }
}

/** Refuses a stream of text once it is past a log's limits, and reads little of it twice. */
export function logChecker(file: string): CheckStart {
  let next = FIRST_CHECK_BYTES;
  return (start: ByteSource) => {
    if (start.size < next) return;
    parseConsoleLog(start, { file });
    next = 3 * start.size;
  };
}

/**
 * What U-Boot's `zip` made, if that is what a log mostly prints. Nothing after a lost line can be
 * unpacked, so the bytes end there.
 */
export function findZipped(
  log: ConsoleLog,
): { range: MemoryRange; bytes: Uint8Array; diagnostics: Diagnostic[] } | undefined {
  const range = log.ranges.reduce((a, b) => (b.bytes.length >= a.bytes.length ? b : a));
  if (findCompressor(range.bytes)?.name !== "gzip") return undefined;
  const [hole] = range.missing;
  const bytes = range.bytes.subarray(0, hole && Number(hole.address - range.address));
  return {
    range,
    bytes,
    diagnostics: [...log.diagnostics, ...describeMissing(log.file, range.missing)],
  };
}
