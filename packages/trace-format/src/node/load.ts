import { fail } from "@ub/diagnostics";
import { MAX_MAP_BYTES, readSymbols, type SymbolTable } from "@ub/symbols";
import { booleanOption, identifyFile, refuseArgument } from "@ub/text";
import { type BuildTraceOptions, buildTrace } from "../build-trace";
import type { ReadDumpOptions } from "../dump/open";
import { formatOptions } from "../dump/options";
import { withLog } from "../dump/told";
import type { Trace } from "../trace";
import { type Input, inputArgument, type TraceInput } from "./input";
import { loadLog, loadLogBeside } from "./log";
import { GZIP_CUT, openDump } from "./open-dump";
import { openSource } from "./open-source";

/** Options of {@link loadTrace}. */
export interface LoadTraceOptions extends BuildTraceOptions, Omit<ReadDumpOptions, "file" | "log"> {
  /** The console log of the boot. By default it is the dump's path with `.log` added, if that exists. */
  readonly log?: TraceInput | undefined;
  /**
   * If the map is an ELF file, run `addr2line` for each function's file and line. That
   * takes a moment. Without the program, or without debugging information, there are none.
   */
  readonly sources?: boolean | undefined;
  /** Called now and then while a long pipe or gzip dump is copied, with the bytes so far. */
  readonly onCopy?: ((bytes: number) => void) | undefined;
}

/** A trace that reads from an open file. */
export interface LoadedTrace extends Trace {
  /** Closes the file. No pass can be made afterwards. */
  close(): void;
}

/**
 * Opens what {@link readDump} reads, with the System.map or the ELF file of its build. Each may be gzip
 * data. Memory does not grow with a binary dump. A file that cannot be opened gives Node's error.
 */
export async function loadTrace(
  dump: TraceInput,
  map: TraceInput,
  options: LoadTraceOptions = {},
): Promise<LoadedTrace> {
  const dumpInput = inputArgument("dump", dump, "trace");
  const mapText = typeof map === "string" && map.includes("\n") ? Buffer.from(map) : undefined;
  const mapInput = inputArgument("map", mapText ?? map, "System.map");
  const hints = formatOptions(options);
  const { onCopy } = options;
  const withSources = booleanOption("options.sources", options.sources) ?? false;
  if (onCopy && typeof onCopy !== "function")
    refuseArgument("options.onCopy", "a function", onCopy);
  const logInput =
    options.log == null ? undefined : inputArgument("options.log", options.log, "log");

  const { dump: bare, close } = await openDump(dumpInput, hints, onCopy);
  try {
    const isLog = bare.told?.text !== undefined;
    const log = await (logInput ? loadLog(logInput) : isLog ? undefined : loadLogBeside(dumpInput));
    const symbols = await loadSymbols(mapInput, withSources);
    const trace = buildTrace(log ? withLog(bare, log) : bare, symbols, options);
    return { ...trace, close };
  } catch (error) {
    close();
    throw error;
  }
}

async function loadSymbols(input: Input, withSources: boolean): Promise<SymbolTable> {
  const { file } = input;
  const source = await openSource(input, (start) => {
    // This refuses a text that is past the limit. An ELF file may be of any size.
    const isTooLong = start.size > MAX_MAP_BYTES && identifyFile(start)?.name !== "elf";
    if (isTooLong) readSymbols(start, { file });
  });
  try {
    // Half a map would name half the functions, and the last of them wrongly.
    if (source.isCutShort) fail({ code: "gzip-damaged", place: { file }, ...GZIP_CUT });
    const symbols = readSymbols(source, { file });
    if (!withSources || identifyFile(source)?.name !== "elf") return symbols;
    const { addElfSources } = await import("./elf-sources");
    return await addElfSources(symbols, input, source);
  } finally {
    source.close();
  }
}
