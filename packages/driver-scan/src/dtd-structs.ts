import { buildPhaseSettings, type PhaseSettings, type ReadSource } from "@ub/kbuild";
import { compareText, decodeText } from "@ub/text";
import { findDtdUses, type Naming, type Reading } from "./c/dtd-uses";
import { headerFinder } from "./c/headers";
import { type FindHeader, preprocess, type SourceText } from "./c/preprocessor";
import { PREFIX } from "./c/source-tokens";
import { findStructLines } from "./c/struct-lines";
import { joinShapes } from "./c/use-shape";
import type { Driver, DtdMember, DtdStruct } from "./driver-index";
import { leadsTo } from "./includes";

/** A header that names a `dtd_` struct, with the structs that it defines, which may hold one. */
interface Header extends SourceText {
  readonly structs: readonly string[];
}

type Found = Naming | Reading;

/**
 * Lists the `dtd_` structs that a source tree names, with the members that it reads. It looks in
 * the files that mention one, and in those of the drivers that the structs are named after.
 */
export function listDtdStructs(
  read: ReadSource,
  mentioning: readonly string[],
  drivers: readonly Driver[],
): DtdStruct[] {
  const load = (file: string): SourceText => ({ file, text: decodeText(read(file) ?? "") });
  const sources = mentioning.map(load);
  const headers = sources
    .filter(({ file, text }) => file.endsWith(".h") && text.includes(PREFIX))
    .map((header) => ({ ...header, structs: findStructLines(header.text).map(([name]) => name) }));
  const settings = anyConfiguration(read);
  const findHeader = finderAmong(headers, headerFinder(read, settings));

  const found = new Map<string, Found[]>();
  function scan(source: SourceText): void {
    const parts = [...headersByStruct(source, headers, findHeader), source];
    const passages = function* () {
      for (const part of parts) yield* preprocess(part, settings, findHeader);
    };
    const { namings, readings } = findDtdUses(passages());
    for (const one of [...namings, ...readings]) {
      if (!found.has(one.struct)) found.set(one.struct, []);
      found.get(one.struct)!.push(one);
    }
  }
  sources.forEach(scan);
  const named = drivers.filter(({ name }) => found.has(name)).map(({ file }) => file);
  for (const file of new Set(named)) if (!mentioning.includes(file)) scan(load(file));

  const structs = [...found].sort(([a], [b]) => compareText(a, b));
  return structs.flatMap(([name, uses]) => describeStruct(name, uses, load) ?? []);
}

/** Of-platdata is on, as the structs are for it, and nothing else is known: not even the phase. */
function anyConfiguration(read: ReadSource): PhaseSettings {
  const { prefix, option } = buildPhaseSettings(read);
  return { prefix, option: (name) => (name.endsWith("_OF_PLATDATA") ? option(name) : undefined) };
}

/** The name of a header under `asm/arch` leads nowhere without a configuration, but few are these. */
function finderAmong(headers: readonly Header[], findHeader: FindHeader): FindHeader {
  return (name, from) => {
    const fitting = headers.filter(({ file }) => leadsTo(name.slice(1, -1), from, file));
    return fitting.length === 1 ? fitting[0] : findHeader(name, from);
  };
}

/** The headers that a file may get through others: each the only one with a struct that it uses. */
function headersByStruct(
  source: SourceText,
  headers: readonly Header[],
  findHeader: FindHeader,
): Header[] {
  const used = new Set(source.text.match(/(?<=\bstruct\s{1,8})\w+/g));
  for (const [name] of findStructLines(source.text)) used.delete(name);
  const includes = source.text.match(/(?<=#[ \t]{0,8}include[ \t]{0,8})["<][^">\n]+[">]/g) ?? [];
  const included = includes.map((name) => findHeader(name, source.file)?.file);
  const homes = [...used].map((name) => headers.filter(({ structs }) => structs.includes(name)));
  const sole = homes.flatMap((some) => (some.length === 1 ? some : []));
  return [...new Set(sole)].filter(({ file }) => !included.includes(file));
}

function describeStruct(
  name: string,
  uses: Found[],
  load: (file: string) => SourceText,
): DtdStruct | undefined {
  uses.sort((a, b) => compareText(a.file, b.file) || a.line - b.line);
  const namings = uses.filter((use) => "defines" in use);
  if (namings.length === 0 || namings.some(({ defines }) => defines)) return undefined;
  const members = new Map<string, DtdMember>();
  for (const { member, shape, file, line } of uses.filter((use) => "member" in use)) {
    const first = members.get(member) ?? { name: member, file, line, ...shape };
    members.set(member, { ...first, ...joinShapes(first, shape) });
  }
  const files = [...new Set(uses.map(({ file }) => file))];
  const spellings = findSpellings(files.map(load));
  const { file, line } = namings[0]!;
  return {
    name,
    file,
    line,
    files,
    members: [...members.values()]
      .map((member) => {
        const property = spellings.get(member.name);
        return property ? { ...member, property } : member;
      })
      .sort((a, b) => compareText(a.name, b.name)),
  };
}

/** A C name has lost its commas and hyphens, but a driver's devicetree code often spells them. */
function findSpellings(sources: readonly SourceText[]): Map<string, string> {
  const literals = sources.flatMap(({ text }) => text.match(/(?<=")[\w,.+-]+(?=")/g) ?? []);
  return new Map(literals.reverse().map((literal) => [literal.replace(/\W/g, "_"), literal]));
}
