import { findRadixPrefix } from "./radix";
import type { SourceFrame } from "./sources";
import { type CodeSymbols, isMarker } from "./table";

/** A symbol as it is written. Its type is `nm`'s letter. */
interface Line {
  readonly address: string;
  readonly size: string | undefined;
  readonly type: string;
  readonly name: string;
  /** Where in the text the line's fields end. */
  readonly end?: number;
}

interface Format {
  /** Matches the line of any symbol that has an address. */
  readonly pattern: RegExp;
  /** Whether one such line settles the format. */
  readonly isUnmistakable?: boolean;
  read(matches: Iterable<RegExpMatchArray>): Line[];
}

const SPACE = String.raw`[^\S\n]`;
const NUMBER = String.raw`([\da-fA-F]{1,16}|\d{17,22})`;
/** It ends at a tab, after which `nm -l` and kallsyms add a source line or a module. */
const NAME = String.raw`([^\s\0]+(?: [^\s\0]+)*)`;
/** What `nm -A` puts before a name. A C++ name has its colons in pairs, or in brackets. */
const FILE = String.raw`(?:[^:[(\n]+(?:\[[^:\]\n]+\])?:(?!:) ?){0,2}`;

const FORMATS: readonly Format[] = [
  // objdump -t: address flags section size [visibility] name
  {
    pattern: linePattern(
      String.raw`${NUMBER} ([lgu! ][w ][C ][W ][Ii ][dD ][FfO ]) (\S+)${SPACE}+${NUMBER} +(?:(?:\.hidden|\.protected|\.internal|0x\w\w) )?${NAME}`,
    ),
    // Most of its lines would pass for nm's too, with a type of `g`, `l` or `w`.
    isUnmistakable: true,
    read: readObjdump,
  },
  // nm: [file:]address [size] type name
  nmFormat(
    String.raw`(?:${SPACE}*|.*?: ?(?=\w{8}))(?:0x)?${NUMBER}${SPACE}+(?:(?=\w\w)${NUMBER} )?([A-Za-z])${SPACE}+${NAME}`,
    { address: 1, size: 2, type: 3, name: 4 },
  ),
  // nm -f posix: [file: ]name type address [size]
  nmFormat(String.raw`${FILE}(\S.*?) ([A-Za-z]) ${NUMBER}(?: ${NUMBER})? ?(?:\t|$)`, {
    name: 1,
    type: 2,
    address: 3,
    size: 4,
  }),
  // nm -f sysv: [file:]name|address|type|ELF type|size|line|section
  nmFormat(String.raw`${FILE}(\S.*?)\|${NUMBER}\| +([A-Za-z]) +\|[ \w]*\|${NUMBER}?`, {
    name: 1,
    address: 2,
    type: 3,
    size: 4,
  }),
];

const SAMPLE_LENGTH = 8192;

/** Reads the code symbols that `nm` or `objdump -t` listed, and passes over all other lines. */
export function parseListing(text: string): CodeSymbols {
  const format = chooseFormat(text.slice(0, SAMPLE_LENGTH)) ?? chooseFormat(text);
  const lines = format?.read(text.matchAll(format.pattern)) ?? [];
  const code = lines.filter(({ type, name }) => "tTwW".includes(type) && !isMarker(name));
  const prefix = findRadixPrefix(lines);
  return {
    addresses: code.map(({ address }) => BigInt(prefix + address)),
    sizes: code.map(({ size }) => (size ? Number(prefix + size) : 0)),
    types: code.map(({ type }) => type),
    names: code.map(({ name }) => name),
    frames: text.includes("\t") ? code.map(({ end }) => readFrame(text, end)) : undefined,
  };
}

/** `nm -l` ends a line with a tab, a file and a line number. */
function readFrame(text: string, fieldsEnd: number | undefined): SourceFrame | undefined {
  if (fieldsEnd === undefined) return undefined;
  const lineEnd = text.indexOf("\n", fieldsEnd);
  const rest = text.slice(fieldsEnd - 1, lineEnd < 0 ? undefined : lineEnd).trimEnd();
  const [, file, line] = /^[^\t]*\t(.+):(\d{1,9})(?: \(discriminator \d+\))?$/.exec(rest) ?? [];
  // With no debugging information there is at most the bare name from the symbol table.
  if (!file || file === "??" || (!Number(line) && !/[/\\]/.test(file))) return undefined;
  return { file, line: Number(line) };
}

/** The format that most lines have. One line can have two: `add T 10` is BSD's, or POSIX's. */
function chooseFormat(text: string): Format | undefined {
  const counts = FORMATS.map(({ pattern }) => text.match(pattern)?.length ?? 0);
  const most = Math.max(...counts);
  if (most === 0) return undefined;
  const settled = FORMATS.find(({ isUnmistakable }, i) => isUnmistakable && counts[i]! > 0);
  return settled ?? FORMATS[counts.indexOf(most)];
}

function linePattern(source: string): RegExp {
  return new RegExp(`^${source}`, "gm");
}

function nmFormat(
  source: string,
  groups: Readonly<Record<Exclude<keyof Line, "end">, number>>,
): Format {
  const read = (match: RegExpMatchArray): Line => ({
    address: match[groups.address]!,
    size: match[groups.size],
    type: match[groups.type]!,
    name: match[groups.name]!.trimEnd(),
    end: match.index! + match[0].length,
  });
  return { pattern: linePattern(source), read: (matches) => Array.from(matches, read) };
}

/** objdump does not say which sections hold code, and an assembler's label has no type. */
function readObjdump(matches: Iterable<RegExpMatchArray>): Line[] {
  const rows = [...matches];
  const withFunctions = new Set(rows.filter((row) => row[2]!.endsWith("F")).map((row) => row[3]));
  const holdsCode = (section: string) =>
    !section.startsWith("*") && (withFunctions.has(section) || /^\.(text|vectors)/.test(section));
  return rows.map(([, address, flags, section, size, name]) => {
    const isCode = holdsCode(section!) && !flags!.includes("d");
    const type = flags![1] === "w" ? "W" : flags![0] === "l" ? "t" : "T";
    return { address: address!, size, type: isCode ? type : "?", name: name! };
  });
}
