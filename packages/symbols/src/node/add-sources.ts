import { checkOptions, checkShape } from "@ub/text";
import { placeSources } from "../sources";
import type { SymbolTable } from "../table";
import { type LoadSourceLinesOptions, loadSourceLines } from "./source-lines";

/** Options of {@link addSources}. */
export type AddSourcesOptions = Pick<LoadSourceLinesOptions, "addr2line">;

/**
 * Gives the table of an ELF file's functions their `sources`. It comes back as it was if the file
 * has no debugging information, or if no `addr2line` is installed.
 */
export async function addSources(
  symbols: SymbolTable,
  elf: string | URL,
  options: AddSourcesOptions = {},
): Promise<SymbolTable> {
  checkShape("symbols", symbols, "a SymbolTable from readSymbols", ["addresses", "names"]);
  checkOptions(options);
  const frames = await loadSourceLines(elf, symbols.addresses, { ...options, inlines: true });
  // A function may begin with code that was inlined into it.
  const sources = frames && placeSources(frames.map((inlined) => inlined.at(-1)));
  return sources ? { ...symbols, sources } : symbols;
}
