import { type BuildTraceOptions, buildTrace } from "../build-trace";
import { type ReadDumpOptions, readDump } from "../dump/read";
import { MAX_MAP_BYTES } from "../limits";
import { sniff } from "../source";
import { readSymbols } from "../symbols/read";
import type { SymbolTable } from "../symbols/table";
import type { Trace } from "../trace";
import { openSource } from "./open-source";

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

/**
 * Opens a dump with the System.map or the ELF file of its build. Either may be gzip data, a pipe, or
 * `-` for stdin. Memory does not grow with the dump. A file that cannot be opened gives Node's error.
 */
export async function loadTrace(
  dumpPath: string,
  mapPath: string,
  options: LoadTraceOptions = {},
): Promise<LoadedTrace> {
  const dumpOptions = { ...options, file: nameOf(dumpPath) };
  let checked = false;
  const source = await openSource(dumpPath, {
    file: dumpOptions.file,
    checkStart(start) {
      if (!checked) readDump(start, dumpOptions);
      checked = true;
      options.onCopy?.(start.size);
    },
  });
  try {
    const dump = readDump(source, dumpOptions);
    return { ...buildTrace(dump, await loadSymbols(mapPath), options), close: source.close };
  } catch (error) {
    source.close();
    throw error;
  }
}

async function loadSymbols(path: string): Promise<SymbolTable> {
  const file = nameOf(path);
  const source = await openSource(path, {
    file,
    checkStart(start) {
      // This refuses a text that is past the limit. An ELF file may be of any size.
      if (start.size > MAX_MAP_BYTES && sniff(start) !== "elf") readSymbols(start, { file });
    },
  });
  try {
    return readSymbols(source, { file });
  } finally {
    source.close();
  }
}

function nameOf(path: string): string {
  return path === "-" ? "<stdin>" : path;
}
