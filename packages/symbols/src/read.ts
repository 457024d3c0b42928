import { fail } from "@ub/diagnostics";
import {
  type ByteSource,
  checkOptions,
  decodeText,
  identifyFile,
  readBytes,
  sourceArgument,
  stringArgument,
} from "@ub/text";
import { readElfSymbols } from "./elf";
import { isElf } from "./elf-file";
import { MAX_MAP_BYTES } from "./limits";
import { parseListing } from "./listing";
import { buildSymbolTable, type CodeSymbols, type SymbolTable } from "./table";

/** Options of {@link readSymbols}. */
export interface ReadSymbolsOptions {
  /** What diagnostics call the input. */
  readonly file?: string | undefined;
}

const GIVE_A_MAP = "give the build's System.map, its u-boot.sym or its ELF file (u-boot)";

/**
 * Reads a build's functions from its ELF file, its System.map (any `nm` output) or its u-boot.sym
 * (`objdump -t`). A string is the text of the map, not its path.
 */
export function readSymbols(
  input: Uint8Array | ArrayBuffer | string | ByteSource,
  options: ReadSymbolsOptions = {},
): SymbolTable {
  checkOptions(options);
  const file = stringArgument("options.file", options.file ?? "System.map");
  const bytes = typeof input === "string" ? new TextEncoder().encode(input) : input;
  const source = sourceArgument("input", bytes);
  const symbols = isElf(source) ? readElfSymbols(source, file) : readListing(source, file);
  return buildSymbolTable(file, symbols);
}

function readListing(source: ByteSource, file: string): CodeSymbols {
  const place = { file };
  if (source.size > MAX_MAP_BYTES) {
    const message = `the map is larger than the limit of ${MAX_MAP_BYTES >> 20} MiB`;
    fail({ code: "map-too-large", place, message, fix: GIVE_A_MAP });
  }
  const kind = identifyFile(source);
  // Binary data is not searched, as some of it would pass for a line by chance.
  if (!kind || kind.isText) {
    const symbols = parseListing(decodeText(readBytes(source, 0, source.size)));
    if (symbols.names.length > 0) return symbols;
  }
  let message = "this is not a System.map: no line has a function, as in '00001000 T main'";
  if (kind) message = `this is not a System.map but ${kind.description}`;
  if (source.size === 0) message = "the map is empty";
  fail({ code: "no-symbols", place, message, fix: kind?.fix ?? GIVE_A_MAP });
}
