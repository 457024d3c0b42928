import type { ElfLayout, ElfSection } from "@ub/symbols";
import { joinPath } from "@ub/text";
import type { BootPhase } from "../types";
import { sourceOfObject } from "./built-source";
import { LINKER_SECTIONS, WRAPPED_SOURCES } from "./facts";
import type { Image } from "./image";
import { parseLinkMap } from "./link-map";
import { cutSection, PADDING, type Piece, UNNAMED } from "./pieces";
import { completeUnits, type Share, searchSource } from "./shares";
import type { Embedded } from "./tree-parts";
import type { PhaseFiles } from "./types";

/** How far apart the addresses are that `addr2line` is asked about. */
const SAMPLE_BYTES = 4;

/**
 * Gives every byte of the image's sections and of the BSS to a file. The linker's map decides where
 * it can, then the debugging information and the symbol table, and last a search of the source for a name or a string.
 * An embedded devicetree is left out.
 */
export function attributeProgram(
  phase: BootPhase,
  layout: ElfLayout,
  image: Image,
  files: PhaseFiles,
  embedded: Embedded | undefined,
): Share[] {
  const ownersOf = ownerFinder(phase, files);
  const bss = layout.sections.filter(({ kind }) => kind === "bss");
  const shares: Share[] = [];
  for (const { section, bytes } of [
    ...image.sections,
    ...bss.map((section) => ({ section, bytes: undefined })),
  ]) {
    if (bytes && LINKER_SECTIONS.test(section.name)) {
      shares.push({
        kind: section.kind,
        name: `(${section.name})`,
        bytes: bytes.length,
        file: undefined,
        byLinker: true,
      });
      continue;
    }
    const number = layout.sections.indexOf(section);
    const symbols = layout.symbols.filter((symbol) => symbol.section === number);
    const skipped = embedded?.section === section ? embedded : { start: 0, end: 0 };
    const ownerAt = ownersOf(section);
    for (const piece of cutSection(section, symbols, bytes)) {
      const counts = new Map<string | undefined, number>();
      // A variable has one owner, and may be too large to go through.
      const step = piece.kind === "bss" ? piece.end - piece.start : 1;
      for (let at = piece.start; at < piece.end; at += step) {
        if (at >= skipped.start && at < skipped.end) continue;
        const file = ownerAt(piece, at);
        counts.set(file, (counts.get(file) ?? 0) + step);
      }
      for (const [file, bytes] of counts) {
        // Zeros inside an object's own data are not the linker's padding.
        const own = file !== undefined && piece.name === PADDING;
        const { kind, name } = own ? { kind: section.kind, name: UNNAMED } : piece;
        shares.push({ kind, name, bytes, file, text: piece.text, symbol: piece.symbol });
      }
    }
  }
  return searchSource(phase, completeUnits(phase, layout, shares));
}

type OwnerAt = (piece: Piece, at: number) => string | undefined;

function ownerFinder(phase: BootPhase, files: PhaseFiles): (section: ElfSection) => OwnerAt {
  const map = parseLinkMap(files.linkMap ?? "");
  const resolve = pathResolver(phase);
  const recorded = (address: bigint) => {
    const paths = (files.filesAt?.get(address) ?? []).flatMap((path) => resolve(path) ?? []);
    // A header's inline function counts for the file that calls it.
    return paths.find((path) => !path.endsWith(".h")) ?? paths.at(-1);
  };
  return (section) => {
    const ranges = (map.get(section.name) ?? [])
      .map(({ address, size, object }) => {
        const start = Number(address - section.address);
        const file =
          sourceOfObject(phase, object) ?? (/\.a$/.test(object) ? object : `${object}.c`);
        return { start, end: start + size, file };
      })
      .sort((a, b) => a.start - b.start);
    let next = 0;
    let last: { sample: number; file: string | undefined } | undefined;
    // Offsets come in rising order.
    return ({ start, kind, name }, at) => {
      while (next < ranges.length && ranges[next]!.end <= at) next++;
      if (next < ranges.length && ranges[next]!.start <= at) return ranges[next]!.file;
      if (name === PADDING || !files.filesAt) return undefined;
      const sample = kind === "code" ? Math.max(start, at - (at % SAMPLE_BYTES)) : start;
      if (last?.sample !== sample) {
        const file = recorded(section.address + BigInt(sample));
        // Constants in the midst of a function have no line.
        last = { sample, file: file ?? (sample > start ? last?.file : undefined) };
      }
      return last.file;
    };
  };
}

/** The build may have been made elsewhere, so a path is known by its longest end that the source has. */
function pathResolver({ source }: BootPhase): (path: string) => string | undefined {
  const known = new Map<string, string | undefined>();
  return (path) => {
    if (!known.has(path)) {
      const steps = joinPath("", path.replaceAll("\\", "/")).split("/");
      const ends = steps.slice(0, -1).map((_, i) => steps.slice(i).join("/"));
      const file = ends.find((end) => !/^(\/|\.\.)/.test(end) && source.read(end) !== undefined);
      const wrapped = WRAPPED_SOURCES.find(([folder]) => file?.startsWith(folder));
      known.set(path, wrapped ? file!.replace(...wrapped) : file);
    }
    return known.get(path);
  };
}

/** The addresses whose source lines are worth asking for: those that the map leaves open. */
export function listOpenAddresses(layout: ElfLayout, linkMap: string | undefined): bigint[] {
  const map = parseLinkMap(linkMap ?? "");
  const isOpen = ({ name }: ElfSection, address: bigint) =>
    !map
      .get(name)
      ?.some((one) => address >= one.address && address < one.address + BigInt(one.size));
  const addresses = new Set<bigint>();
  for (const { address, size, section: number } of layout.symbols) {
    const section = layout.sections[number ?? -1];
    if (!section || (size === 0 && section.kind !== "code")) continue;
    const start = Number(address - section.address);
    if (start < 0 || start >= section.size || !isOpen(section, address)) continue;
    addresses.add(address);
    const end = section.kind === "code" ? Math.min(start + size, section.size) : 0;
    for (let at = start + SAMPLE_BYTES - (start % SAMPLE_BYTES); at < end; at += SAMPLE_BYTES) {
      addresses.add(section.address + BigInt(at));
    }
  }
  return [...addresses];
}
