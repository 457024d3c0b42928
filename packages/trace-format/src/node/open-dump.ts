import { type Diagnostic, DiagnosticError, fail } from "@ub/diagnostics";
import { sourceArgument } from "@ub/text";
import type { FormatHints } from "../dump/detect";
import { LAYOUTS } from "../dump/format";
import { mayBeLog, openBytes, readDump, readPrinted } from "../dump/open";
import type { Dump } from "../dump/read";
import { withOwnLog } from "../dump/told";
import type { Input } from "./input";
import { findZipped, logChecker } from "./log";
import { type OpenSource, openSource } from "./open-source";

/** A dump that reads from an open file. */
export interface OpenDump {
  readonly dump: Dump;
  close(): void;
}

export const GZIP_CUT = {
  message: "the gzip data is cut short",
  fix: "copy the file again",
} as const;

/** Opens whatever holds a trace. Both a file and the memory in a log may be gzip data. */
export async function openDump(
  input: Input,
  hints: FormatHints,
  onCopy?: (bytes: number) => void,
): Promise<OpenDump> {
  const { file } = input;
  const checkLog = logChecker(file);
  let isLog: boolean | undefined;
  const source = await openSource(input, (start) => {
    if (isLog === undefined && !mayBeLog(start)) readDump(start, { ...hints, file });
    isLog ??= mayBeLog(start);
    if (isLog) checkLog(start);
    onCopy?.(start.size);
  });
  try {
    if (source.isCutShort && source.size < LAYOUTS.v1.headerBytes) {
      fail({ code: "gzip-damaged", place: { file }, ...GZIP_CUT });
    }
    const opened = await readOpen(source, file, hints);
    return source.isCutShort ? { ...opened, dump: blameCopy(opened.dump) } : opened;
  } catch (error) {
    source.close();
    throw error;
  }
}

async function readOpen(source: OpenSource, file: string, hints: FormatHints): Promise<OpenDump> {
  const found = openBytes(source, file, hints);
  if (!("ranges" in found)) return { dump: found, close: source.close };
  const zipped = findZipped(found);
  if (!zipped) return { dump: readPrinted(found, source, hints), close: source.close };

  source.close();
  const { range, bytes, diagnostics } = zipped;
  const { dump, close } = await openDump(
    { file, bytes: sourceArgument("zip", bytes) },
    hints,
  ).catch((error: unknown) => {
    if (!(error instanceof DiagnosticError)) throw error;
    throw new DiagnosticError([...diagnostics, ...error.diagnostics.map(blameLog)]);
  });
  const all = [...diagnostics, ...dump.diagnostics.map(blameLog)];
  return { dump: withOwnLog({ ...dump, diagnostics: all }, found, range.line), close };
}

/** Cut gzip data gives what it has, and the copy is to blame for the rest, not the board. */
function blameCopy(dump: Dump): Dump {
  const code = "trace-cut-short";
  const effect = dump.diagnostics.find((found) => found.code === code)?.message;
  const message = `${GZIP_CUT.message}, so ${effect ?? "the dump may lack its end"}`;
  const place = { file: dump.file };
  const warning: Diagnostic = { code, severity: "warning", place, message, fix: GZIP_CUT.fix };
  const others = dump.diagnostics.filter((found) => found.code.startsWith("log-"));
  return { ...dump, diagnostics: [...others, warning] };
}

function blameLog(diagnostic: Diagnostic): Diagnostic {
  if (diagnostic.fix !== GZIP_CUT.fix) return diagnostic;
  return {
    ...diagnostic,
    fix: "print what is missing or damaged again, up to the size that 'zip' gave",
  };
}
