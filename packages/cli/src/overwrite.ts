// No run may write over what it reads. `writeOutputs` checks every output against the files on the
// command line and those of `readInput`, so a command only has to tell of what a library found.
import { fstatSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { UsageError } from "./command";
import { STDIN, STDOUT } from "./descriptor";
import { followLinks, isStdout } from "./destination";

type Paths = readonly (string | undefined)[];

interface Guarded {
  /** The paths on the command line. All are inputs, but for the one that names each output. */
  readonly named: string[];
  readonly files: Set<string>;
  readonly folders: { folder: string; isInput: (path: string) => boolean }[];
}

const guarded: Guarded = { named: [], files: new Set(), folders: [] };

export function guardCommandLine(paths: readonly string[]): void {
  guarded.named.push(...paths);
}

/** Keeps outputs off files that a library has read, such as included source. `-` is stdin. */
export function guardInputs(paths: Paths): void {
  const { files } = guarded;
  for (const path of paths) if (path !== undefined) files.add(path);
}

/** Keeps outputs off those files below a folder, of all that are not empty, which a scan reads. */
export function guardFolder(folder: string, isInput: (path: string) => boolean): void {
  guarded.folders.push({ folder, isInput });
}

/** Refuses an output that is, under any name, an input or another output. */
export function refuseOverwrite(outputs: Paths): void {
  const paths = outputs.filter((path) => path !== undefined);
  const targets = paths.map((path) => identify(path, STDOUT));
  refuseShared(paths, targets);
  if (targets.every((target) => target === undefined)) return;

  const named = [...guarded.named];
  for (const path of paths) {
    if (path !== "-" && named.includes(path)) named.splice(named.indexOf(path), 1);
  }
  const input =
    [...named, ...guarded.files].find((path) => {
      const identity = identify(path, STDIN);
      return identity !== undefined && targets.includes(identity);
    }) ?? paths.find((path, i) => targets[i] !== undefined && isInGuardedFolder(path));
  if (input === undefined) return;
  const name = input === "-" ? "file that is on stdin" : `input '${input}'`;
  throw new UsageError(`the output would overwrite the ${name}`);
}

function refuseShared(paths: readonly string[], identities: Paths): void {
  if (paths.length < 2) return;
  const places = paths.map((path, i) => identities[i] ?? placeOfNewFile(path));
  const twice = paths.find((_, i) => places[i] !== undefined && places.indexOf(places[i]) < i);
  if (twice === undefined) return;
  const name = twice === "-" ? "stdout" : `'${twice}'`;
  throw new UsageError(`two outputs would go to ${name}: each needs a file of its own`);
}

/** Any number of outputs may go to a device, such as `/dev/null`, so that has no place. */
function placeOfNewFile(path: string): string | undefined {
  if (isStdout(path)) return "-";
  if (attempt(() => statSync(path))) return undefined;
  return realPlace(attempt(() => followLinks(path)) ?? path);
}

function realPlace(path: string): string {
  const real = attempt(() => realpathSync.native(path));
  if (real !== undefined || dirname(path) === path) return real ?? path;
  return join(realPlace(dirname(path)), basename(path));
}

function isInGuardedFolder(path: string): boolean {
  if (isStdout(path) || !attempt(() => statSync(path).size)) return false;
  return guarded.folders.some(({ folder, isInput }) =>
    [(one: string) => resolve(one), realPlace].some(
      (place) => place(path).startsWith(join(place(folder), sep)) && isInput(place(path)),
    ),
  );
}

/** What a regular file is known by under all its names. `-` stands for the descriptor `dash`. */
function identify(path: string, dash: number): string | undefined {
  const options = { bigint: true, throwIfNoEntry: false } as const;
  const stats = attempt(() => (path === "-" ? fstatSync(dash, options) : statSync(path, options)));
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
}

function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    // Reading or writing the file will say what is wrong.
    return undefined;
  }
}
