import { findRadixPrefix, type Numbers } from "./radix";
import type { SourceFrame } from "./sources";
import { type CodeSymbols, isMarker } from "./table";

interface Format {
  /** Matches the line of any symbol that has an address. */
  readonly pattern: RegExp;
  /** Matches fewer, but all that are code. A third of a map is data. */
  readonly codePattern?: RegExp;
  /** The pattern's group for each field. */
  readonly groups: Readonly<Record<"address" | "size" | "type" | "name", number>>;
  /** Whether one such line settles the format. */
  readonly isUnmistakable?: boolean;
  /** Where the type is not `nm`'s letter: from all the lines, the function that gives a line's. */
  readonly lettersOf?: (lines: Iterable<RegExpMatchArray>) => LetterOf;
}

/** Gives `nm`'s letter for a line of code, and nothing for another. */
type LetterOf = (line: RegExpMatchArray) => string | undefined;

const SPACE = String.raw`[^\S\n]`;
const TYPE = "([A-Za-z])";
const CODE_TYPE = "([tTwW])";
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
    groups: { address: 1, type: 2, size: 4, name: 5 },
    // Most of its lines would pass for nm's too, with a type of `g`, `l` or `w`.
    isUnmistakable: true,
    lettersOf: objdumpLetters,
  },
  // nm: [file:]address [size] type name
  nmFormat(
    String.raw`(?:${SPACE}*|.*?: ?(?=\w{8}))(?:0x)?${NUMBER}${SPACE}+(?:(?=\w\w)${NUMBER} )?${TYPE}${SPACE}+${NAME}`,
    { address: 1, size: 2, type: 3, name: 4 },
  ),
  // nm -f posix: [file: ]name type address [size]
  nmFormat(String.raw`${FILE}(\S.*?) ${TYPE} ${NUMBER}(?: ${NUMBER})? ?(?:\t|$)`, {
    name: 1,
    type: 2,
    address: 3,
    size: 4,
  }),
  // nm -f sysv: [file:]name|address|type|ELF type|size|line|section
  nmFormat(String.raw`${FILE}(\S.*?)\|${NUMBER}\| +${TYPE} +\|[ \w]*\|${NUMBER}?`, {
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
  const symbols: CodeSymbols = { addresses: [], sizes: [], types: [], names: [] };
  if (!format) return symbols;
  const { groups } = format;
  const letterOf = format.lettersOf?.(text.matchAll(format.pattern));
  const prefix = findRadixPrefix(numbersIn(text, format));
  const frames: CodeSymbols["frames"] = !letterOf && text.includes("\t") ? [] : undefined;
  // A map has tens of thousands of lines. Each is let go at once, so that no collection copies it.
  const pattern = new RegExp(format.codePattern ?? format.pattern);
  for (let line = pattern.exec(text); line; line = pattern.exec(text)) {
    const type = letterOf ? letterOf(line) : line[groups.type];
    const name = line[groups.name]!.trimEnd();
    if (type === undefined || isMarker(name)) continue;
    const size = line[groups.size];
    symbols.addresses.push(BigInt(prefix + line[groups.address]));
    symbols.sizes.push(size ? Number(prefix + size) : 0);
    symbols.types.push(type);
    symbols.names.push(name);
    frames?.push(readFrame(text, pattern.lastIndex));
  }
  return { ...symbols, frames };
}

function* numbersIn(text: string, { pattern, groups }: Format): Generator<Numbers> {
  for (const line of text.matchAll(pattern)) {
    yield { address: line[groups.address]!, size: line[groups.size] ?? "" };
  }
}

/** `nm -l` ends a line with a tab, a file and a line number. */
function readFrame(text: string, fieldsEnd: number): SourceFrame | undefined {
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

function nmFormat(source: string, groups: Format["groups"]): Format {
  const codePattern = linePattern(source.replace(TYPE, CODE_TYPE));
  return { pattern: linePattern(source), codePattern, groups };
}

/** objdump does not say which sections hold code, and an assembler's label has no type. */
function objdumpLetters(lines: Iterable<RegExpMatchArray>): LetterOf {
  const withFunctions = new Set<string>();
  for (const [, , flags, section] of lines) if (flags!.endsWith("F")) withFunctions.add(section!);
  const holdsCode = (section: string) =>
    !section.startsWith("*") && (withFunctions.has(section) || /^\.(text|vectors)/.test(section));
  return ([, , flags, section]) => {
    if (!holdsCode(section!) || flags!.includes("d")) return undefined;
    return flags![1] === "w" ? "W" : flags![0] === "l" ? "t" : "T";
  };
}
