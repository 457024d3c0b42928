import { existsSync, statSync } from "node:fs";
import {
  type FlagValues,
  guardInputs,
  inputName,
  optimizeLess,
  type Reporter,
  readInput,
} from "@ub/cli";
import { type LoadedTree, loadTree } from "@ub/fdt/node";

/** Every command takes a blob or source, so each has the flags for reading source. */
export const inputFlags = {
  include: { short: "I", value: "DIR", repeatable: true, help: "Look for included files here" },
  define: {
    short: "D",
    value: "NAME[=VALUE]",
    repeatable: true,
    help: "Define a macro for the C preprocessor",
  },
  cpp: { value: "COMMAND", help: "The C preprocessor; else $CPP, cpp, gcc, clang or cc" },
  symbols: { short: "@", help: "List the labels in /__symbols__, for overlays to use" },
} as const;

/** A tree, with the bytes of its file unless it is from a folder. */
export interface Input extends LoadedTree {
  readonly bytes: Uint8Array | undefined;
}

export async function loadInput(
  path: string,
  flags: FlagValues<typeof inputFlags>,
  reporter: Reporter,
): Promise<Input> {
  optimizeLess(48);
  const isFolder = path !== "-" && existsSync(path) && statSync(path).isDirectory();
  const bytes = isFolder ? undefined : readInput(path);
  const loaded = await loadTree(bytes ?? path, {
    file: inputName(path),
    includeDirs: flags.include,
    defines: flags.define,
    cpp: flags.cpp,
    symbols: flags.symbols,
  });
  guardInputs(loaded.files);
  reporter.report(loaded.diagnostics);
  return { ...loaded, bytes };
}
