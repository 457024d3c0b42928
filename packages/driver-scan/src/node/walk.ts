import { readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { extname, sep } from "node:path";
import { isScanned } from "../file-facts";

/** The names in one folder that a scan may need. */
export type Listing = readonly [files: string[], folders: string[], links: string[]];

/**
 * Folders that hold nothing for the firmware's driver model: text and host programs, the projects
 * that U-Boot imports unchanged, and what a build in the tree generates.
 */
const SKIPPED = new Set([
  ...["Licenses", "configs", "doc", "scripts", "tools"],
  ...["dts/upstream", "lib/lwip/lwip", "lib/mbedtls/external"],
  ...["spl", "tpl", "vpl", "include/config", "include/generated"],
]);

/** Lists a folder. One that `make O=` has built in is given as empty, unless it is the top. */
export function listFolder(folder: string, isTop: boolean, withStructs: boolean): Listing {
  const [files, folders, links]: Listing = [[], [], []];
  let configured = false;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const { name } = entry;
    if (name.startsWith(".")) configured ||= name === ".config";
    else if (entry.isDirectory()) folders.push(name);
    else if (entry.isSymbolicLink()) links.push(name);
    else if (isScanned(name, withStructs) && entry.isFile()) files.push(name);
  }
  const isBuild = configured && links.includes("source") && !isTop;
  return isBuild ? [[], [], []] : [files, folders, links.sort()];
}

/** The files to scan below `root`, which is a real path, by their paths from it. */
export function walkTree(
  root: string,
  withStructs: boolean,
  list: (path: string) => Listing | undefined,
): string[] {
  const sources: string[] = [];
  const links: string[] = [];

  function visit(folder: string): void {
    if (SKIPPED.has(folder) || /^build[^/]*$/.test(folder)) return;
    const listing = list(folder);
    if (!listing) return;
    const prefix = folder && `${folder}/`;
    for (const name of listing[0]) sources.push(prefix + name);
    for (const name of listing[1]) visit(prefix + name);
    for (const name of listing[2]) links.push(prefix + name);
  }

  visit("");
  // A link is followed only to what has not been seen, so there are no loops and no doubles.
  const seen = [root];
  for (const link of links) {
    const target = follow(`${root}/${link}`);
    if (!target) continue;
    const { path, stats } = target;
    const isSeen = seen.some((other) => holds(other, path) || holds(path, other));
    if (stats.isDirectory() && !isSeen) {
      seen.push(path);
      visit(link);
    } else if (stats.isFile() && isScanned(link, withStructs)) {
      if (!isSeen || extname(path) !== extname(link)) sources.push(link);
    }
  }
  return sources;
}

function follow(link: string): { path: string; stats: Stats } | undefined {
  try {
    return { path: realpathSync.native(link), stats: statSync(link) };
  } catch {
    return undefined;
  }
}

function holds(folder: string, path: string): boolean {
  return `${path}${sep}`.startsWith(folder.endsWith(sep) ? folder : `${folder}${sep}`);
}
