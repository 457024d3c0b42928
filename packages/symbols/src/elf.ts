import { fail } from "@ub/diagnostics";
import { type ByteSource, readView } from "@ub/text";
import { MAX_MAP_BYTES } from "./limits";
import { type CodeSymbols, isMarker } from "./table";

// Where the fields are in the file header, a section header and a symbol, by the ELF standard.
const FIELDS_32 = {
  file: { bytes: 52, sections: 32, sectionCount: 48 },
  section: { bytes: 40, offset: 16, size: 20, link: 24 },
  symbol: { bytes: 16, value: 4, size: 8, info: 12, section: 14 },
};
const FIELDS_64 = {
  file: { bytes: 64, sections: 40, sectionCount: 60 },
  section: { bytes: 64, offset: 24, size: 32, link: 40 },
  symbol: { bytes: 24, value: 8, size: 16, info: 4, section: 6 },
};
const MAGIC = 0x7f454c46;
const EM_ARM = 40;
const SHT_SYMTAB = 2;
const SHT_SYMTAB_SHNDX = 18;
const SHN_LORESERVE = 0xff00;
const SHN_XINDEX = 0xffff;
const SHF_EXECINSTR = 4n;
const STB_LOCAL = 0;
const STB_WEAK = 2;
const STT_FUNC = 2;
const MAX_NAME_BYTES = 1024;

interface Section {
  readonly type: number;
  readonly executable: boolean;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
}

interface Elf {
  readonly fields: typeof FIELDS_32;
  readonly little: boolean;
  /** Reads a field that is 32 or 64 bits wide, as the file is. */
  word(view: DataView, at: number): bigint;
  read(what: string, offset: number, size: number): DataView;
}

export function isElf(source: ByteSource): boolean {
  return source.size >= 4 && readView(source, 0, 4).getUint32(0) === MAGIC;
}

/** Reads the symbols that `nm` would list as code. Only the tables are read, not the whole file. */
export function readElfSymbols(source: ByteSource, file: string): CodeSymbols {
  const elf = openElf(source, file);
  const header = elf.read("header", 0, elf.fields.file.bytes);
  const sections = readSections(elf, header);
  const table = sections.find(({ type }) => type === SHT_SYMTAB);
  const strings = table && sections[table.link];
  if (!table || !strings) refuseStripped(file);

  const symbols: CodeSymbols = { addresses: [], sizes: [], types: [], names: [] };
  const sectionOf = sectionFinder(elf, sections);
  const entries = elf.read("symbol table", table.offset, table.size);
  const text = new Uint8Array(elf.read("string table", strings.offset, strings.size).buffer);
  const decoder = new TextDecoder();
  const isArm = header.getUint16(18, elf.little) === EM_ARM;
  const field = elf.fields.symbol;
  for (let at = 0; at + field.bytes <= table.size; at += field.bytes) {
    const info = entries.getUint8(at + field.info);
    const [binding, type] = [info >> 4, info & 15];
    const section = sectionOf(at / field.bytes, entries.getUint16(at + field.section, elf.little));
    if (!section?.executable || type > STT_FUNC) continue;
    const name = decoder.decode(stringAt(text, entries.getUint32(at, elf.little)));
    if (name === "" || isMarker(name)) continue;
    const value = elf.word(entries, at + field.value);
    // The low bit of an ARM function's address says that it is Thumb code.
    symbols.addresses.push(isArm && type === STT_FUNC ? value & ~1n : value);
    symbols.sizes.push(Number(elf.word(entries, at + field.size)));
    symbols.types.push(binding === STB_WEAK ? "W" : binding === STB_LOCAL ? "t" : "T");
    symbols.names.push(name);
  }
  return symbols.names.length > 0 ? symbols : refuseStripped(file);
}

function refuseStripped(file: string): never {
  fail({
    code: "no-symbols",
    place: { file },
    message: "the ELF file has no function symbols: it may have been stripped",
    fix: "give the file as it was linked (u-boot, not u-boot.elf), or the build's System.map",
  });
}

/** A section number that does not fit in a symbol's 16 bits is in a table of its own. */
function sectionFinder({ little, read }: Elf, sections: readonly Section[]) {
  const table = sections.find(({ type }) => type === SHT_SYMTAB_SHNDX);
  const numbers = table && read("table of section numbers", table.offset, table.size);
  return (symbol: number, number: number): Section | undefined => {
    if (number < SHN_LORESERVE) return sections[number];
    if (number !== SHN_XINDEX || !numbers || 4 * symbol + 4 > numbers.byteLength) return undefined;
    return sections[numbers.getUint32(4 * symbol, little)];
  };
}

function openElf(source: ByteSource, file: string): Elf {
  const read = (what: string, offset: number, size: number) => {
    if (offset + size <= source.size && size <= MAX_MAP_BYTES)
      return readView(source, offset, size);
    fail({
      code: "elf-damaged",
      place: { file },
      message: `the ELF file is cut short or damaged: its ${what} does not fit in it`,
      fix: "copy it again, or give System.map",
    });
  };
  const identity = read("header", 0, 6);
  const wide = identity.getUint8(4) === 2;
  const little = identity.getUint8(5) === 1;
  const word = (view: DataView, at: number) =>
    wide ? view.getBigUint64(at, little) : BigInt(view.getUint32(at, little));
  return { fields: wide ? FIELDS_64 : FIELDS_32, little, word, read };
}

function readSections({ fields, little, word, read }: Elf, header: DataView): Section[] {
  const start = Number(word(header, fields.file.sections));
  if (start === 0) return [];
  // A count that does not fit in the header's 16 bits is kept as the size of the first section.
  const count =
    header.getUint16(fields.file.sectionCount, little) ||
    Number(word(read("section table", start, fields.section.bytes), fields.section.size));
  const table = read("section table", start, count * fields.section.bytes);
  return Array.from({ length: count }, (_, i) => {
    const at = i * fields.section.bytes;
    return {
      type: table.getUint32(at + 4, little),
      executable: (word(table, at + 8) & SHF_EXECINSTR) !== 0n,
      offset: Number(word(table, at + fields.section.offset)),
      size: Number(word(table, at + fields.section.size)),
      link: table.getUint32(at + fields.section.link, little),
    };
  });
}

function stringAt(text: Uint8Array, start: number): Uint8Array {
  const bytes = text.subarray(start, start + MAX_NAME_BYTES);
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}
