import { fail } from "@ub/diagnostics";
import {
  type ByteSource,
  checkOptions,
  identifyFile,
  sourceArgument,
  stringArgument,
} from "@ub/text";
import {
  isElf,
  openElf,
  readRawSymbols,
  readSections,
  readSegments,
  type Section,
  SHF_EXECINSTR,
  sectionNamer,
} from "./elf-file";
import type { ReadSymbolsOptions } from "./read";
import { isMarker } from "./table";

/** What a linked program puts in memory. */
export interface ElfLayout {
  readonly file: string;
  /** The size of an address. */
  readonly pointerBytes: 4 | 8;
  /** Those that take memory, in file order. */
  readonly sections: readonly ElfSection[];
  /** Functions, variables, labels and the linker script's numbers, in file order. */
  readonly symbols: readonly ElfSymbol[];
}

/** A section that takes memory. */
export interface ElfSection {
  readonly name: string;
  /** `bss` has no bytes in the file. */
  readonly kind: "code" | "constants" | "data" | "bss";
  /** Where it runs. */
  readonly address: bigint;
  /** Where it is loaded, which decides its place in a flat binary. */
  readonly loadAddress: bigint;
  /** Where its bytes are in the file. */
  readonly offset: number;
  readonly size: number;
}

/** A symbol. Several may share an address. */
export interface ElfSymbol {
  readonly name: string;
  /** Without the bit that marks Thumb code. */
  readonly address: bigint;
  /** In bytes, and 0 for a label. */
  readonly size: number;
  /** An index into the sections. Absent for a symbol that is in none of them. */
  readonly section?: number;
  /** For a static symbol, what the compiler called its file, which is mostly without a folder. */
  readonly unit?: string;
}

const SHF_WRITE = 1;
const SHF_ALLOC = 2;
const SHT_NOBITS = 8;
const GIVE_THE_ELF = "give the file as it was linked, such as u-boot or spl/u-boot-spl";

/** Reads the sections and all the symbols of an ELF file. Only its tables are read. */
export function readElfLayout(
  input: Uint8Array | ArrayBuffer | ByteSource,
  options: ReadSymbolsOptions = {},
): ElfLayout {
  checkOptions(options);
  const file = stringArgument("options.file", options.file ?? "u-boot");
  const source = sourceArgument("input", input);
  if (!isElf(source)) {
    const kind = identifyFile(source);
    const message = `this is not an ELF file${kind ? ` but ${kind.description}` : ""}`;
    fail({ code: "no-symbols", place: { file }, message, fix: GIVE_THE_ELF });
  }
  const elf = openElf(source, file, "copy or build it again");
  const all = readSections(elf);
  const nameOf = sectionNamer(elf, all);
  const segments = readSegments(elf);
  // U-Boot lays its BSS over other sections, and the linker then marks it as neither.
  const isBss = (section: Section) => section.type === SHT_NOBITS || nameOf(section) === ".bss";
  const allocated = all.filter((one) => one.size > 0 && (one.flags & SHF_ALLOC || isBss(one)));
  const sections = allocated.map((section): ElfSection => {
    const { address, offset, size } = section;
    const [name, kind] = [nameOf(section), isBss(section) ? "bss" : kindOf(section)] as const;
    if (kind === "bss") return { name, kind, address, loadAddress: address, offset, size };
    elf.check(`section ${name}`, offset, size);
    const segment = segments.find((one) => offset >= one.offset && offset < one.offset + one.size);
    const loadAddress = segment ? segment.loadAddress + BigInt(offset - segment.offset) : address;
    return { name, kind, address, loadAddress, offset, size };
  });

  const numbers = new Map<Section | undefined, number>(allocated.map((one, i) => [one, i]));
  const symbols: ElfSymbol[] = [];
  for (const { name, address, size, unit, section } of readRawSymbols(elf, all, () => true)) {
    if (isMarker(name)) continue;
    const number = numbers.get(section);
    symbols.push({
      name,
      address,
      size,
      ...(number !== undefined && { section: number }),
      ...(unit && { unit }),
    });
  }
  if (symbols.length === 0) {
    const message = "the ELF file has no symbols: it may have been stripped";
    fail({ code: "no-symbols", place: { file }, message, fix: GIVE_THE_ELF });
  }
  return { file, pointerBytes: elf.fields.file.bytes === 64 ? 8 : 4, sections, symbols };
}

function kindOf({ flags }: Section): ElfSection["kind"] {
  if (flags & SHF_EXECINSTR) return "code";
  return flags & SHF_WRITE ? "data" : "constants";
}
