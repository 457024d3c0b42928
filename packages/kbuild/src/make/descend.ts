import { type Reach, within } from "@ub/conditions";
import { decodeText, joinPath } from "@ub/text";
import { findPhaseMakefile } from "../layout";
import type { PhaseSettings } from "../settings";
import type { ReadSource } from "../source";
import { UNKNOWN } from "./expand";
import { Makefile, type Word } from "./makefile";

/** The variables that hold the prefix of the phase, and `SPL_` in every phase. */
const PREFIX_VARIABLES = {
  "scripts/Makefile.spl": ["SPL_TPL_", "SPL_"],
  "scripts/Makefile.xpl": ["PHASE_", "XPL_"],
} as const;
/** What the top Makefile passes down to that of each folder. */
const EXPORTED = ["ARCH", "CPU", "CPUDIR", "SOC", "VENDOR", "BOARD", "BOARDDIR"];
/** Whether a Makefile may list something outside its folder, or a folder below it which then may. */
const LEADS_OUT = /\.\.\/|^[ \t]*[-s]?include\s/m;
const LEADS_DOWN = /^[^#\n]*\//m;

/** What the Makefiles of a phase list. */
export interface Descent {
  /** The best way found to each object and folder. A folder's path ends in a slash. */
  readonly best: ReadonlyMap<string, Reach>;
  /** The paths that have something unknown in them. */
  readonly unknownPaths: readonly string[];
}

/**
 * Says of each C file whether a phase builds it. A file that no Makefile names gives `undefined`:
 * another file may include it.
 */
export function reachOfFiles(
  read: ReadSource,
  settings: PhaseSettings,
  files: readonly string[],
): (Reach | undefined)[] {
  const { best, unknownPaths } = descend(read, settings, files);
  return files.map((file) => {
    const object = file.replace(/\.c$/, ".o");
    const reach = best.get(object);
    const mayBeHidden = unknownPaths.some((path) => mayLeadTo(path, object));
    return mayBeHidden && !reach?.reached ? undefined : reach;
  });
}

/** Goes down the Makefiles as the build of a phase does, or with `files` to those, built or not. */
export function descend(
  read: ReadSource,
  settings: PhaseSettings,
  files: readonly string[],
): Descent {
  const phaseMakefile = findPhaseMakefile(read);
  if (!phaseMakefile) return { best: new Map(), unknownPaths: [] };
  const [own, shared] = PREFIX_VARIABLES[phaseMakefile];
  const phaseFolder = settings.prefix.slice(0, -1).toLowerCase();
  const given = Object.entries({ srctree: ".", [own]: settings.prefix, [shared]: "SPL_" });
  const top = new Makefile(
    read,
    settings,
    [...given, ["obj", phaseFolder]],
    files.length > 0 ? () => true : undefined,
  );
  top.include(phaseMakefile);
  const passed = [...given, ...EXPORTED.map((name) => [name, top.value(name)] as const)];

  const wanted = pathsTo(files);
  const best = new Map<string, Reach>();
  const unknownPaths: string[] = [];
  const pending = [...top.words("head-y"), ...top.words("libs-y")];
  for (const { text, reach } of pending) {
    if (text.includes(UNKNOWN)) {
      if (reach.reached !== false) unknownPaths.push(text);
      continue;
    }
    const isFolder = text.endsWith("/");
    const path = joinPath("", text) + (isFolder ? "/" : "");
    const earlier = best.get(path);
    if (earlier && distance(earlier) <= distance(reach)) continue;
    best.set(path, reach);
    // A folder that is left out matters only to explain the files in it.
    if (!isFolder || (reach.reached === false && !wanted.has(path))) continue;
    const file = [`${path}Kbuild`, `${path}Makefile`].find((name) => read(name) !== undefined);
    if (file === undefined) continue;
    const lines = files.length > 0 ? decodeText(read(file)!) : undefined;
    const isAside = lines !== undefined && !wanted.has(path) && !LEADS_OUT.test(lines);
    if (isAside && !LEADS_DOWN.test(lines)) continue;
    const explains = lines === undefined || isAside ? undefined : wordFilter(wanted, path, lines);
    const src = path.slice(0, -1);
    const makefile = new Makefile(read, settings, [...passed, ["src", src]], explains);
    makefile.include(file);
    for (const word of listedWords(makefile)) {
      pending.push({ text: path + word.text, reach: within(reach, word.reach) });
    }
  }
  return { best, unknownPaths };
}

/** The objects of some files, and the folders above them. */
function pathsTo(files: readonly string[]): Set<string> {
  const foldersOf = (file: string) =>
    [...file.matchAll(/\//g)].map(({ index }) => file.slice(0, index + 1));
  return new Set(files.flatMap((file) => [file.replace(/\.c$/, ".o"), ...foldersOf(file)]));
}

/** Whether a word of a folder's Makefile may lead to a wanted path, also as a composite object. */
function wordFilter(
  wanted: ReadonlySet<string>,
  folder: string,
  text: string,
): (word: string) => boolean {
  const includesOthers = /^[-s]?include\s/m.test(text);
  return (word) =>
    includesOthers ||
    wanted.has(joinPath(folder, word) + (word.endsWith("/") ? "/" : "")) ||
    text.includes(word.replace(/\.o$|\/$/, "-"));
}

/** What is known of such a path is its start, and perhaps the name of its object. */
function mayLeadTo(unknownPath: string, object: string): boolean {
  const parts = unknownPath.split(UNKNOWN);
  const name = /\/[^/]+\.o$/.exec(parts.at(-1)!)?.[0] ?? "";
  return object.startsWith(parts[0]!) && object.endsWith(name);
}

/** The objects and folders that a Makefile lists, with each composite object taken apart. */
function listedWords(makefile: Makefile): Word[] {
  return [...makefile.words("obj-y"), ...makefile.words("lib-y")].flatMap((word) => {
    const stem = word.text.replace(/\.o$/, "");
    const parts = [...makefile.words(`${stem}-objs`), ...makefile.words(`${stem}-y`)];
    if (parts.length === 0) return [word];
    return parts.map(({ text, reach }) => ({ text, reach: within(word.reach, reach) }));
  });
}

/** How far something is from being built. An obstacle that no option removes counts for more. */
function distance({ reached, obstacles }: Reach): number {
  if (reached !== false) return reached ? 0 : 1;
  return obstacles.reduce((sum, { options }) => sum + (options.length || 100), 2);
}
