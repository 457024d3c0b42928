import { fail } from "@ub/diagnostics";
import { type ByteSource, readView } from "@ub/text";
import { MAX_MAP_BYTES } from "./limits";

// Where the fields are in the headers and in a symbol, by the ELF standard.
const FIELDS_32 = {
  file: { bytes: 52, segments: 28, sections: 32, segmentCount: 44, sectionCount: 48, names: 50 },
  segment: { bytes: 32, offset: 4, loadAddress: 12, size: 16 },
  section: { bytes: 40, address: 12, offset: 16, size: 20, link: 24 },
  symbol: { bytes: 16, value: 4, size: 8, info: 12, section: 14 },
};
const FIELDS_64 = {
  file: { bytes: 64, segments: 32, sections: 40, segmentCount: 56, sectionCount: 60, names: 62 },
  segment: { bytes: 56, offset: 8, loadAddress: 24, size: 32 },
  section: { bytes: 64, address: 16, offset: 24, size: 32, link: 40 },
  symbol: { bytes: 24, value: 8, size: 16, info: 4, section: 6 },
};
const MAGIC = 0x7f454c46;
const EM_ARM = 40;
const PT_LOAD = 1;
const SHT_SYMTAB = 2;
const SHT_SYMTAB_SHNDX = 18;
const SHN_LORESERVE = 0xff00;
const SHN_XINDEX = 0xffff;
const STT_FUNC = 2;
const STT_FILE = 4;
const MAX_NAME_BYTES = 1024;

export const SHF_EXECINSTR = 4;
export const STB_LOCAL = 0;

export interface Section {
  /** Where its name is in the table of section names. */
  readonly nameAt: number;
  readonly type: number;
  readonly flags: number;
  readonly address: bigint;
  readonly offset: number;
  readonly size: number;
  readonly link: number;
}

/** A stretch of the file that is loaded. */
export interface Segment {
  readonly offset: number;
  readonly size: number;
  readonly loadAddress: bigint;
}

/** A label, a variable or a function. */
export interface RawSymbol {
  readonly name: string;
  readonly address: bigint;
  readonly size: number;
  readonly binding: number;
  /** For a local symbol, the name of the file that was compiled; else empty. */
  readonly unit: string;
  /** Absent for a symbol that is a plain number. */
  readonly section: Section | undefined;
}

export interface Elf {
  readonly file: string;
  readonly fields: typeof FIELDS_32;
  readonly little: boolean;
  readonly header: DataView;
  /** Reads a field that is 32 or 64 bits wide, as the file is. */
  word(view: DataView, at: number): bigint;
  /** Refuses a stretch that the file does not hold. */
  check(what: string, offset: number, size: number): void;
  read(what: string, offset: number, size: number): DataView;
}

export function isElf(source: ByteSource): boolean {
  return source.size >= 4 && readView(source, 0, 4).getUint32(0) === MAGIC;
}

/** `fix` is the advice for a damaged file. */
export function openElf(source: ByteSource, file: string, fix: string): Elf {
  const check = (what: string, offset: number, size: number) => {
    if (offset + size <= source.size && size <= MAX_MAP_BYTES) return;
    const message = `the ELF file is cut short or damaged: its ${what} does not fit in it`;
    fail({ code: "elf-damaged", place: { file }, message, fix });
  };
  const read = (what: string, offset: number, size: number) => {
    check(what, offset, size);
    return readView(source, offset, size);
  };
  const identity = read("header", 0, 6);
  const wide = identity.getUint8(4) === 2;
  const little = identity.getUint8(5) === 1;
  const word = (view: DataView, at: number) =>
    wide ? view.getBigUint64(at, little) : BigInt(view.getUint32(at, little));
  const fields = wide ? FIELDS_64 : FIELDS_32;
  return { file, fields, little, header: read("header", 0, fields.file.bytes), word, check, read };
}

export function readSections({ fields, little, header, word, read }: Elf): Section[] {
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
      nameAt: table.getUint32(at, little),
      type: table.getUint32(at + 4, little),
      flags: Number(word(table, at + 8) & 0xffffn),
      address: word(table, at + fields.section.address),
      offset: Number(word(table, at + fields.section.offset)),
      size: Number(word(table, at + fields.section.size)),
      link: table.getUint32(at + fields.section.link, little),
    };
  });
}

export function sectionNamer(elf: Elf, sections: readonly Section[]): (one: Section) => string {
  const number = elf.header.getUint16(elf.fields.file.names, elf.little);
  const table = sections[number === SHN_XINDEX ? (sections[0]?.link ?? 0) : number];
  const nameAt = table && stringReader(elf, "table of section names", table);
  return (section) => nameAt?.(section.nameAt) ?? "";
}

export function readSegments({ fields, little, header, word, read }: Elf): Segment[] {
  const count = header.getUint16(fields.file.segmentCount, little);
  const start = Number(word(header, fields.file.segments));
  const table = read("table of segments", start, count * fields.segment.bytes);
  return Array.from({ length: count }, (_, i) => i * fields.segment.bytes)
    .filter((at) => table.getUint32(at, little) === PT_LOAD)
    .map((at) => ({
      offset: Number(word(table, at + fields.segment.offset)),
      size: Number(word(table, at + fields.segment.size)),
      loadAddress: word(table, at + fields.segment.loadAddress),
    }));
}

/** The named symbols of the sections that are `wanted`, in file order. None in a stripped file. */
export function* readRawSymbols(
  elf: Elf,
  sections: readonly Section[],
  wanted: (section: Section | undefined) => boolean,
): Generator<RawSymbol> {
  const table = sections.find(({ type }) => type === SHT_SYMTAB);
  const strings = table && sections[table.link];
  if (!table || !strings) return;
  const sectionOf = sectionFinder(elf, sections);
  const entries = elf.read("symbol table", table.offset, table.size);
  const nameAt = stringReader(elf, "string table", strings);
  const isArm = elf.header.getUint16(18, elf.little) === EM_ARM;
  const field = elf.fields.symbol;
  let lastUnit = "";
  for (let at = 0; at + field.bytes <= table.size; at += field.bytes) {
    const info = entries.getUint8(at + field.info);
    const [binding, type] = [info >> 4, info & 15];
    if (type === STT_FILE) lastUnit = nameAt(entries.getUint32(at, elf.little));
    const number = entries.getUint16(at + field.section, elf.little);
    const section = sectionOf(at / field.bytes, number);
    // Section 0 holds what is undefined.
    if (number === 0 || type > STT_FUNC || !wanted(section)) continue;
    const name = nameAt(entries.getUint32(at, elf.little));
    if (name === "") continue;
    const value = elf.word(entries, at + field.value);
    // The low bit of an ARM function's address says that it is Thumb code.
    const address = isArm && type === STT_FUNC ? value & ~1n : value;
    const size = Number(elf.word(entries, at + field.size));
    yield { name, address, size, binding, unit: binding === STB_LOCAL ? lastUnit : "", section };
  }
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

function stringReader(elf: Elf, what: string, table: Section): (start: number) => string {
  const text = new Uint8Array(elf.read(what, table.offset, table.size).buffer);
  const decoder = new TextDecoder();
  return (start) => {
    const bytes = text.subarray(start, start + MAX_NAME_BYTES);
    const end = bytes.indexOf(0);
    return decoder.decode(end < 0 ? bytes : bytes.subarray(0, end));
  };
}
