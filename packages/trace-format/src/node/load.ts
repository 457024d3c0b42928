import { type Diagnostic, fail } from "@ub/diagnostics";
import { MAX_MAP_BYTES, readSymbols, type SymbolTable } from "@ub/symbols";
import { identifyFile, refuseArgument } from "@ub/text";
import { type BuildTraceOptions, buildTrace } from "../build-trace";
import { LAYOUTS } from "../dump/format";
import { formatOptions } from "../dump/options";
import { type Dump, type ReadDumpOptions, readDump } from "../dump/read";
import type { Trace } from "../trace";
import { type Input, inputArgument, type TraceInput } from "./input";
import { type OpenSource, openSource } from "./open-source";

/** Options of {@link loadTrace}. */
export interface LoadTraceOptions extends BuildTraceOptions, Omit<ReadDumpOptions, "file"> {
  /** Called now and then while a long pipe or gzip dump is copied, with the bytes so far. */
  readonly onCopy?: ((bytes: number) => void) | undefined;
}

/** A trace that reads from an open file. */
export interface LoadedTrace extends Trace {
  /** Closes the file. No pass can be made afterwards. */
  close(): void;
}

const GZIP_CUT = { message: "the gzip data is cut short", fix: "copy the file again" };

/**
 * Opens a dump with the System.map or the ELF file of its build. Either may be gzip data. Memory does
 * not grow with the dump. A file that cannot be opened gives Node's error.
 */
export async function loadTrace(
  dump: TraceInput,
  map: TraceInput,
  options: LoadTraceOptions = {},
): Promise<LoadedTrace> {
  const dumpInput = inputArgument("dump", dump, "trace");
  const mapText = typeof map === "string" && map.includes("\n") ? Buffer.from(map) : undefined;
  const mapInput = inputArgument("map", mapText ?? map, "System.map");
  const dumpOptions = { ...formatOptions(options), file: dumpInput.file };
  const { onCopy } = options;
  if (onCopy && typeof onCopy !== "function")
    refuseArgument("options.onCopy", "a function", onCopy);

  let checked = false;
  const source = await openSource(dumpInput, (start) => {
    if (!checked) readDump(start, dumpOptions);
    checked = true;
    onCopy?.(start.size);
  });
  try {
    const read = source.isCutShort ? readCutDump : readDump;
    const trace = buildTrace(read(source, dumpOptions), await loadSymbols(mapInput), options);
    return { ...trace, close: source.close };
  } catch (error) {
    source.close();
    throw error;
  }
}

/** Reads what cut gzip data has, and blames the copy for the rest, not the board. */
function readCutDump(source: OpenSource, options: ReadDumpOptions & { file: string }): Dump {
  const place = { file: options.file };
  if (source.size < LAYOUTS.v1.headerBytes) fail({ code: "gzip-damaged", place, ...GZIP_CUT });
  const dump = readDump(source, options);
  const code = "trace-cut-short";
  const effect = dump.diagnostics.find((found) => found.code === code)?.message;
  const message = `${GZIP_CUT.message}, so ${effect ?? "the dump may lack its end"}`;
  const warning: Diagnostic = { code, severity: "warning", place, message, fix: GZIP_CUT.fix };
  return { ...dump, diagnostics: [warning] };
}

async function loadSymbols(input: Input): Promise<SymbolTable> {
  const { file } = input;
  const source = await openSource(input, (start) => {
    // This refuses a text that is past the limit. An ELF file may be of any size.
    const isTooLong = start.size > MAX_MAP_BYTES && identifyFile(start)?.name !== "elf";
    if (isTooLong) readSymbols(start, { file });
  });
  try {
    // Half a map would name half the functions, and the last of them wrongly.
    if (source.isCutShort) fail({ code: "gzip-damaged", place: { file }, ...GZIP_CUT });
    return readSymbols(source, { file });
  } finally {
    source.close();
  }
}
