import { findCompressor } from "./compressors";
import { decodeText } from "./decode";
import { type ByteSource, readBytes } from "./source";
import { START_LENGTH, startsAsBinary } from "./start";

type Row<Pattern> = readonly [name: FileKind["name"], description: string, pattern: Pattern];

// The first row that matches wins. These patterns see one character for each byte.
const BINARY_KINDS: readonly Row<string>[] = [
  ["elf", "an ELF file", "^\x7fELF"],
  ["trace", "a trace dump", "^(\x01\0\0\0\x01\0\0\0|\0\0\0\x01\0\0\0\x01)"],
  ["converted", "a trace.dat, which is already converted", "^\x17\x08\x44tracing"],
  ["devicetree", "a devicetree blob or a FIT image", "^\xd0\x0d\xfe\xed"],
  ["image", "a legacy U-Boot image", "^\x27\x05\x19\x56"],
  ["archive", "a tar archive", "^.{257}ustar"],
  ["objects", "an archive of object files", "^!<(arch|thin)>\n"],
];

// These see the decoded text.
const TEXT_KINDS: readonly Row<RegExp>[] = [
  [
    "linker map",
    "a linker map, which leaves out static functions",
    /^(Archive member included|As-needed library|Allocating common symbols|Merging program properties|Discarded input sections|Memory Configuration|Linker script and memory map| +VMA +LMA +Size)/m,
  ],
  ["report", "readelf's output", /^(ELF Header:|Symbol table '.\w+' contains)/m],
  ["report", "a disassembly", /^Disassembly of section /m],
  ["image", "an image in S-records or Intel hex", /^(S[0-3]|:)[\dA-F]{10,}$/m],
  ["config", "a build's configuration", /^(#define )?CONFIG_\w+[= ]/m],
  ["log", "a console log", /^(U-Boot (SPL |TPL )?20\d\d\.|=> |[\da-f]{8,16}:( [\da-f]{2,16}){2})/m],
  ["converted", "ftrace text, which is already converted", /^(# tracer: |cpus=\d+$)/m],
  ["converted", "folded stacks, which are already converted", /^[\w.]+(;[\w.]+)+ \d+$/m],
  ["converted", "JSON", /^\s*(\[\s*)?\{\s*"/],
  ["page", "a web page or an SVG picture", /^\s*<(!doctype|html|\?xml|svg)/i],
];

/** What a file is, as far as its start tells. */
export interface FileKind {
  readonly name:
    | "archive"
    | "binary"
    | "config"
    | "converted"
    | "devicetree"
    | "elf"
    | "image"
    | "linker map"
    | "log"
    | "objects"
    | "packed"
    | "page"
    | "report"
    | "trace";
  /** Completes "this is". */
  readonly description: string;
  readonly isText: boolean;
  /** How to get at what it holds, if it is a wrapper. */
  readonly fix?: string | undefined;
}

/** Recognises the files that lie around a build or a trace. Other text gives `undefined`. */
export function identifyFile(source: ByteSource): FileKind | undefined {
  const start = readBytes(source, 0, START_LENGTH);
  const packer = findCompressor(start);
  if (packer) {
    const fix = `unpack it with '${packer.command}'`;
    return { name: "packed", description: `${packer.name} data`, isText: false, fix };
  }
  const bytes: string = Reflect.apply(String.fromCharCode, undefined, start);
  for (const [name, description, pattern] of BINARY_KINDS) {
    const fix = name === "archive" ? "unpack it with 'tar -xf'" : undefined;
    if (new RegExp(pattern, "s").test(bytes)) return { name, description, isText: false, fix };
  }
  // A text may have padding after it. Machine code may pass for UTF-16, but not for English.
  const text = decodeText(start).replace(/\0+$/, "");
  if (startsAsBinary(text) || text.replace(/[\s -~]+/g, "").length > text.length / 2) {
    return { name: "binary", description: "other binary data, such as an image", isText: false };
  }
  const row = TEXT_KINDS.find(([, , pattern]) => pattern.test(text));
  return row && { name: row[0], description: row[1], isText: true };
}
