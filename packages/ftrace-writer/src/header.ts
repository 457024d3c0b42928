import type { SymbolTable } from "@ub/trace-format";
import { DELTA_BITS, LENGTH_BITS, PAGE_HEADER_WORDS, TIME_EXTEND } from "./page";
import { COMMON_FIELDS, FUNCTION, GRAPH_ENTRY, GRAPH_EXIT, PID, type RecordType } from "./records";
import type { Survey } from "./survey";

export type Symbols = Pick<SymbolTable, "addresses" | "names">;

const LITTLE_ENDIAN = 0;
const LONG_BYTES = 8;
const END_OF_OPTIONS = 0;

const describePage = (pageBytes: number) => `\tfield: u64 timestamp;\toffset:0;\tsize:8;\tsigned:0;
\tfield: local_t commit;\toffset:8;\tsize:8;\tsigned:1;
\tfield: int overwrite;\toffset:8;\tsize:1;\tsigned:1;
\tfield: char data;\toffset:${4 * PAGE_HEADER_WORDS};\tsize:${pageBytes - 4 * PAGE_HEADER_WORDS};\tsigned:1;
`;

const RECORD_DESCRIPTION = `# compressed entry header
\ttype_len    :    ${LENGTH_BITS} bits
\ttime_delta  :   ${DELTA_BITS} bits
\tarray       :   32 bits

\tpadding     : type == 29
\ttime_extend : type == ${TIME_EXTEND}
\ttime_stamp : type == 31
\tdata max type_len  == 28
`;

/** Writes all that precedes the pages, in the order of trace-cmd.dat.v6(5). */
export function writeHeader(symbols: Symbols, { pageBytes, pageCount }: Survey): Uint8Array {
  const types = [FUNCTION, GRAPH_ENTRY, GRAPH_EXIT];
  const parts = [
    text("\x17\x08Dtracing6\0"),
    Uint8Array.of(LITTLE_ENDIAN, LONG_BYTES),
    integer(4, pageBytes),
    text("header_page\0"),
    ...sized(8, describePage(pageBytes)),
    text("header_event\0"),
    ...sized(8, RECORD_DESCRIPTION),
    integer(4, types.length),
    ...types.flatMap((type) => sized(8, describe(type))),
    integer(4, 0), // other systems of events
    ...sized(4, listSymbols(symbols)),
    ...sized(4, ""), // printk formats
    ...sized(8, `${PID} u-boot\n`),
    integer(4, 1), // CPUs
    // `trace-cmd convert` needs this section, though the format lets it be left out.
    text("options  \0"),
    integer(2, END_OF_OPTIONS),
    text("flyrecord\0"),
  ];
  const used = parts.reduce((total, { length }) => total + length, 0) + 16;
  const header = new Uint8Array(Math.ceil(used / pageBytes) * pageBytes);
  let at = 0;
  for (const part of [...parts, integer(8, header.length), integer(8, pageCount * pageBytes)]) {
    header.set(part, at);
    at += part.length;
  }
  return header;
}

function describe({ name, id, fields, print }: RecordType): string {
  let offset = 0;
  const lines = (list: RecordType["fields"]) =>
    list.map(([declaration, bytes]) => {
      const signed = Number(!declaration.startsWith("unsigned"));
      offset += bytes;
      return `\tfield:${declaration};\toffset:${offset - bytes};\tsize:${bytes};\tsigned:${signed};\n`;
    });
  const body = `${lines(COMMON_FIELDS).join("")}\n${lines(fields).join("")}`;
  return `name: ${name}\nID: ${id}\nformat:\n${body}\nprint fmt: ${print}\n`;
}

/** As in /proc/kallsyms, but in any order. Readers stop at a name with a space or a NUL in it. */
function listSymbols({ addresses, names }: Symbols): string {
  const plain = (name: string) => name.replace(/[\s\0]/g, "_");
  return addresses.map((address, i) => `${address.toString(16)} T ${plain(names[i]!)}\n`).join("");
}

function text(value: string): Uint8Array {
  return new TextEncoder().encode(value);
}

function integer(bytes: 2 | 4 | 8, value: number): Uint8Array {
  return Uint8Array.from({ length: bytes }, (_, i) => Math.floor(value / 256 ** i) % 256);
}

function sized(sizeBytes: 4 | 8, value: string): Uint8Array[] {
  const bytes = text(value);
  return [integer(sizeBytes, bytes.length), bytes];
}
