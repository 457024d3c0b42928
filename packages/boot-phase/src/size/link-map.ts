/** The bytes that one object file put into an output section. */
export interface Contribution {
  readonly address: bigint;
  readonly size: number;
  /** The object without `.o`, such as `drivers/mmc/mmc`, or a library such as `libgcc.a`. */
  readonly object: string;
}

const INPUT = /^ (\S*) +0x([\da-f]+) +0x([\da-f]+) (\S.*)$/;
/** The linker pools these, and its map does not tell truly whose bytes are left. */
const POOLED = /\.(str\d+\.\d+|cst\d+)$/;
/** These hold the code of many files. */
const JOINED = /\.ltrans\d*\b|\.lto\.|(^|\/)built-in\.o$|^linker stubs$/;

/** Reads GNU ld's map: for each output section, the stretches that are known to be one file's. */
export function parseLinkMap(text: string): Map<string, Contribution[]> {
  const sections = new Map<string, Contribution[]>();
  let output: Contribution[] = [];
  let longName = "";
  for (const line of text
    .slice(text.indexOf("\nLinker script and memory map") + 1)
    .split(/\r?\n/)) {
    if (/^\S/.test(line)) {
      output = [];
      sections.set(line.split(" ", 1)[0]!, output);
    }
    const [, name, address, size, path] = INPUT.exec(line) ?? [];
    if (path && !JOINED.test(path) && !POOLED.test(name || longName) && name !== "*fill*") {
      const object = objectOf(path);
      output.push({ address: BigInt(`0x${address}`), size: Number.parseInt(size!, 16), object });
    }
    // A long name has a line to itself, before its numbers.
    longName = line.trim();
  }
  return sections;
}

function objectOf(path: string): string {
  const [, folder = "", archive, member] = /^(.*\/)?([^/]+)\((.+)\)$/.exec(path) ?? [];
  if (member === undefined) return path.replace(/\.o$/, "");
  if (/^lib.+\.a$/.test(archive!)) return archive!;
  return `${member.startsWith(folder) ? "" : folder}${member.replace(/\.o$/, "")}`;
}
