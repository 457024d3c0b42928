import { type FlagValues, guardInputs, inputName, type Reporter, readInput } from "@ub/cli";
import type { Tree } from "@ub/fdt";
import { loadTree } from "@ub/fdt/node";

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

export async function loadInput(
  path: string,
  flags: FlagValues<typeof inputFlags>,
  reporter: Reporter,
): Promise<Tree> {
  const { tree, diagnostics, files } = await loadTree(readInput(path), {
    file: inputName(path),
    includeDirs: flags.include,
    defines: flags.define,
    cpp: flags.cpp,
    symbols: flags.symbols,
  });
  guardInputs(files);
  reporter.report(diagnostics);
  return tree;
}
