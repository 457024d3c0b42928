import { realpathSync } from "node:fs";
import { join } from "node:path";
import { type Diagnostic, fail } from "@ub/diagnostics";
import { openSourceTree } from "@ub/kbuild/node";
import { booleanOption, checkOptions } from "@ub/text";
import { pathArgument } from "@ub/text/node";
import { type BuildDriverIndexOptions, joinFacts } from "../build-index";
import type { DriverIndex } from "../driver-index";
import type { FileFacts } from "../file-facts";
import { openCache } from "./cache";
import { fileScanner } from "./file-scanner";
import type { Memo } from "./memo";
import { listFolder, walkTree } from "./walk";

/** Options of {@link loadDriverIndex}. */
export interface LoadDriverIndexOptions extends BuildDriverIndexOptions {
  /** Read the headers too and list the structs, which only instantiation needs. On by default. */
  readonly structs?: boolean | undefined;
  /** Keep the result under `$XDG_CACHE_HOME`, and read only what has changed. On by default. */
  readonly cache?: boolean | undefined;
}

/** The index of a source tree, with a warning for each file or folder that could not be read. */
export interface LoadedDriverIndex {
  readonly index: DriverIndex;
  readonly diagnostics: readonly Diagnostic[];
}

/** Scans the source tree in a folder. */
export function loadDriverIndex(
  srctree: string | URL,
  options: LoadDriverIndexOptions = {},
): LoadedDriverIndex {
  const top = pathArgument("srctree", srctree);
  checkOptions(options);
  const extent = {
    structs: booleanOption("structs", options.structs) ?? true,
    dtdStructs: booleanOption("dtdStructs", options.dtdStructs) ?? false,
  };
  const headers = extent.structs || extent.dtdStructs;
  const isCached = booleanOption("cache", options.cache) ?? true;
  const root = realFolder(top);
  const cache = isCached ? openCache(root, extent) : undefined;
  const diagnostics: Diagnostic[] = [];

  function examine<T>(
    path: string,
    memo: Memo<T> | undefined,
    read: (path: string) => T | undefined,
  ): T | undefined {
    try {
      return memo ? memo.get(path, read) : read(path);
    } catch (error) {
      diagnostics.push(...explainSkip(join(top, path), error));
      return undefined;
    }
  }

  const list = (path: string) => listFolder(`${root}/${path}`, path === "", headers);
  const scan = fileScanner(root, extent);
  const found: FileFacts[] = [];
  for (const path of walkTree(root, headers, (folder) => examine(folder, cache?.folders, list))) {
    const facts = examine(path, cache?.files, scan);
    if (facts) found.push(facts);
  }
  cache?.save();
  return { index: joinFacts(found, extent, openSourceTree(root)), diagnostics };
}

function realFolder(srctree: string): string {
  try {
    return realpathSync.native(`${srctree}/.`);
  } catch (error) {
    return fail({
      code: "no-source-tree",
      place: { file: srctree },
      message: `cannot open this folder: ${causeOf(error)}`,
      fix: "name the top folder of U-Boot's source",
    });
  }
}

function explainSkip(file: string, error: unknown): Diagnostic[] {
  // A build that runs beside the scan removes files of its own.
  if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
  return [
    {
      code: "source-skipped",
      severity: "warning",
      place: { file },
      message: `left out of the driver scan: ${causeOf(error)}`,
      fix: "make it readable if it holds a driver that the board uses",
    },
  ];
}

/** Node's message for a system call reads `EACCES: permission denied, open '/path'`. */
function causeOf(error: unknown): string {
  const { message } = error as Error;
  return /^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message;
}
