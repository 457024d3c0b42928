import { fail } from "@ub/diagnostics";
import { decodeText } from "@ub/text";
import { MAX_MAP_BYTES } from "../limits";
import { type ByteSource, readBytes, sniff, toSource } from "../source";
import { readElfSymbols } from "./elf";
import { parseMap } from "./map";
import { buildSymbolTable, type SymbolTable } from "./table";

/** Options of {@link readSymbols}. */
export interface ReadSymbolsOptions {
  /** What diagnostics call the input. */
  readonly file?: string | undefined;
}

const GIVE_A_MAP = "give the traced build's System.map, or its ELF file (u-boot)";

/** Reads a build's functions from its System.map (any `nm` output) or from its ELF file. */
export function readSymbols(
  input: Uint8Array | string | ByteSource,
  options: ReadSymbolsOptions = {},
): SymbolTable {
  const { file = "System.map" } = options;
  const source = toSource(typeof input === "string" ? new TextEncoder().encode(input) : input);
  const isElf = sniff(source) === "elf";
  const symbols = isElf ? readElfSymbols(source, file) : parseMap(readText(source, file));
  if (symbols.names.length > 0) return buildSymbolTable(file, symbols);

  let message = "this is not a System.map: no line has a function, as in '00001000 T main'";
  if (source.size === 0) message = "the map is empty";
  if (isElf) message = "the ELF file has no function symbols: it may have been stripped";
  fail({ code: "no-symbols", place: { file }, message, fix: GIVE_A_MAP });
}

function readText(source: ByteSource, file: string): string {
  if (source.size <= MAX_MAP_BYTES) return decodeText(readBytes(source, 0, source.size));
  const message = `the map is larger than the limit of ${MAX_MAP_BYTES >> 20} MiB`;
  fail({ code: "map-too-large", place: { file }, message, fix: GIVE_A_MAP });
}
