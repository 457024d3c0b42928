import { existsSync, readFileSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fail } from "@ub/diagnostics";
import { checkOptions } from "@ub/text";
import { pathArgument } from "@ub/text/node";
import type { ReadSource } from "../source";

/** Options of {@link findSourceTree}. */
export interface FindSourceTreeOptions {
  /** The folder that the user named, if any. */
  readonly srctree?: string | undefined;
  /** The path that the command was started by, which may be a link at `tools/dtoc/dtoc` in a tree. */
  readonly command?: string | undefined;
}

const LANDMARKS = ["Kconfig", "Makefile", "drivers"];
const MAX_LINKS = 40;

/**
 * Finds U-Boot's source: the folder named, which must be right; else the first that looks right of
 * `$srctree`, the tree that the command is linked from, `./source` and the current folder.
 */
export function findSourceTree(
  options: { readonly [Key in keyof FindSourceTreeOptions]?: string | URL | undefined } = {},
): string {
  checkOptions(options);
  const srctree = pathOption("srctree", options.srctree);
  const command = pathOption("command", options.command);
  if (srctree !== undefined) {
    const missing = missingLandmarks(srctree);
    if (missing.length === 0) return srctree;
    const cause = existsSync(srctree) ? `it has no ${missing.join(", ")}` : "no such folder";
    return fail({
      code: "no-source-tree",
      place: { file: srctree },
      message: `this is not a U-Boot source tree: ${cause}`,
      fix: "give --srctree the top folder of U-Boot's source",
    });
  }
  const exported = process.env.srctree ? [process.env.srctree] : [];
  const candidates = [...exported, ...treesLinking(command), "source", "."];
  return (
    candidates.find(isSourceTree) ??
    fail({
      code: "no-source-tree",
      message: `found no U-Boot source tree in ${candidates.map((path) => `'${path}'`).join(" or ")}`,
      fix: "name it with --srctree",
    })
  );
}

function pathOption(name: string, value: unknown): string | undefined {
  return value === undefined || value === null ? undefined : pathArgument(name, value);
}

export function isSourceTree(folder: string): boolean {
  return missingLandmarks(folder).length === 0;
}

function missingLandmarks(folder: string): string[] {
  return LANDMARKS.filter((name) => !existsSync(join(folder, name)));
}

/** The trees that have the command, or a link on the way to it, in their `tools/dtoc`. */
function treesLinking(command: string | undefined): string[] {
  const trees: string[] = [];
  for (let path = command, links = 0; path !== undefined && links < MAX_LINKS; links++) {
    const folder = resolve(dirname(path));
    if (folder.endsWith(join("/tools", "dtoc"))) trees.push(resolve(folder, "../.."));
    path = linkTarget(path);
  }
  return trees;
}

function linkTarget(path: string): string | undefined {
  try {
    return resolve(realpathSync(dirname(path)), readlinkSync(path));
  } catch {
    return undefined;
  }
}

/** Reads the files of a source tree. A file that cannot be read counts as absent. */
export function openSourceTree(srctree: string | URL): ReadSource {
  const top = pathArgument("srctree", srctree);
  return (path) => {
    try {
      const file = join(top, path);
      return statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file) : undefined;
    } catch {
      return undefined;
    }
  };
}
