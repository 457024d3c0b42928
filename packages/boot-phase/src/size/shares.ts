import type { ElfLayout, ElfSymbol } from "@ub/symbols";
import type { BootPhase } from "../types";
import { listBuiltFiles, listDefinitions, listLiterals } from "./built-source";
import { LIST_ENTRY } from "./facts";
import type { PartKind } from "./types";

/** Some bytes of the program, and the source file that they come from if that is known. */
export interface Share {
  readonly kind: PartKind;
  readonly name: string;
  readonly bytes: number;
  readonly file: string | undefined;
  readonly symbol?: ElfSymbol | undefined;
  /** What it says, if it is a string. */
  readonly text?: string | undefined;
  /** Set if the file was sought by this name, and not told by the build. */
  readonly byName?: true;
  /** Set on a table that the linker makes, such as the relocations. */
  readonly byLinker?: true;
}

/**
 * Without LTO, the symbol table lists the static symbols of each file together, under its bare name.
 * So one that has no file gets that of the others, or that of the only built file of this name.
 */
export function completeUnits(
  phase: BootPhase,
  { symbols }: ElfLayout,
  shares: readonly Share[],
): Share[] {
  const stemOf = (file: string) => /([^/]+)\.[cS]$/.exec(file)?.[1];
  const byStem = soleOwners(listBuiltFiles(phase).map((file) => [stemOf(file)!, file]));
  const units = new Map<ElfSymbol | undefined, { stem: string; file: string | undefined }>();
  for (const [i, symbol] of symbols.entries()) {
    const stem = stemOf(symbol.unit ?? "");
    const last = units.get(symbols[i - 1]);
    if (stem) units.set(symbol, last?.stem === stem ? last : { stem, file: byStem.get(stem) });
  }
  for (const { symbol, file } of shares) {
    const unit = units.get(symbol);
    if (unit && file && stemOf(file) === unit.stem) unit.file = file;
  }
  return shares.map((share) => ({ ...share, file: share.file ?? units.get(share.symbol)?.file }));
}

/** Finds files for the shares that have none, where only one file can be meant. */
export function searchSource(phase: BootPhase, shares: readonly Share[]): Share[] {
  const built = listBuiltFiles(phase).filter((file) => file.endsWith(".c"));
  const definers = lazily(() => {
    const all = built.flatMap((file) =>
      listDefinitions(phase.codeOf(file)?.code ?? "").map((one) => ({ ...one, file })),
    );
    const pairs = (weak: boolean) =>
      soleOwners(all.filter((one) => one.weak === weak).map(({ name, file }) => [name, file]));
    return new Map([...pairs(true), ...pairs(false)]);
  });
  const declarers = (list: string | undefined) =>
    list === "driver"
      ? phase.drivers
      : list?.startsWith("uclass")
        ? phase.source.index.uclasses.filter(({ file }) => built.includes(file))
        : [];
  const named = shares.map((share) => {
    if (share.file !== undefined || share.name.startsWith("(")) return share;
    const [, list, entry] = LIST_ENTRY.exec(share.name) ?? [];
    const declared = declarers(list).find(({ name }) => name === entry);
    return { ...share, file: declared?.file ?? definers().get(share.name), byName: true as const };
  });

  const linked = new Set(named.flatMap(({ file }) => (file?.endsWith(".c") ? file : [])));
  const writers = soleOwners(
    [...linked].flatMap((file) => {
      const compiled = phase.codeOf(file);
      const code = compiled ? [compiled.code, ...compiled.macros.values()].join(";") : "";
      return listLiterals(code).map((text) => [text, file] as const);
    }),
  );
  // The logging macros put their own fields before a message.
  const writerOf = (text: string) =>
    writers.get(text) ?? writers.get(text.replace(/^(%s(\(\))?:? )+/, ""));
  return named.map((share) =>
    share.file === undefined && share.text !== undefined
      ? { ...share, file: writerOf(share.text) }
      : share,
  );
}

/** A key that several files have gets `undefined`. */
function soleOwners(pairs: readonly (readonly [string, string])[]) {
  const owners = new Map<string, string | undefined>();
  for (const [key, file] of pairs) {
    owners.set(key, !owners.has(key) || owners.get(key) === file ? file : undefined);
  }
  return owners;
}

function lazily<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
