import { fail } from "@ub/diagnostics";
import type { ByteSource } from "@ub/text";
import {
  openElf,
  readRawSymbols,
  readSections,
  type Section,
  SHF_EXECINSTR,
  STB_LOCAL,
} from "./elf-file";
import { type CodeSymbols, isMarker } from "./table";

const STB_WEAK = 2;

/** Reads the symbols that `nm` would list as code. Only the tables are read, not the whole file. */
export function readElfSymbols(source: ByteSource, file: string): CodeSymbols {
  const elf = openElf(source, file, "copy it again, or give System.map");
  const symbols: CodeSymbols = { addresses: [], sizes: [], types: [], names: [] };
  for (const { name, address, size, binding } of readRawSymbols(elf, readSections(elf), isCode)) {
    if (isMarker(name)) continue;
    symbols.addresses.push(address);
    symbols.sizes.push(size);
    symbols.types.push(binding === STB_WEAK ? "W" : binding === STB_LOCAL ? "t" : "T");
    symbols.names.push(name);
  }
  if (symbols.names.length > 0) return symbols;
  fail({
    code: "no-symbols",
    place: { file },
    message: "the ELF file has no function symbols: it may have been stripped",
    fix: "give the file as it was linked (u-boot, not u-boot.elf), or the build's System.map",
  });
}

function isCode(section: Section | undefined): boolean {
  return section !== undefined && (section.flags & SHF_EXECINSTR) !== 0;
}
