import type { Diagnostic } from "@ub/diagnostics";
import { booleanOption, checkOptions, stringArgument, stringsArgument } from "@ub/text";
import { pathArgument } from "@ub/text/node";
import type { Padding } from "../blob/padding";
import type { Tree } from "../tree/types";

/** Options of {@link loadTree}. All but `file` bear only on source. */
export interface LoadTreeOptions {
  /** The path that bytes came from: diagnostics name it, and includes are looked for beside it. */
  readonly file?: string | undefined;
  /** More folders for `#include`, `/include/` and `/incbin/`, in order. */
  readonly includeDirs?: readonly string[] | undefined;
  /** Macros for the C preprocessor, each `NAME` or `NAME=VALUE`. With any, it always runs. */
  readonly defines?: readonly string[] | undefined;
  /** The C preprocessor's command. By default `$CPP`, else `cpp`, `gcc`, `clang` or `cc`. */
  readonly cpp?: string | undefined;
  /** List the labels in `/__symbols__`, so that overlays can use them, as `dtc -@` does. */
  readonly symbols?: boolean | undefined;
}

/** What {@link loadTree} gives. */
export interface LoadedTree {
  readonly tree: Tree;
  /** Warnings. */
  readonly diagnostics: readonly Diagnostic[];
  /** The files that the source included, or a folder held, each once. The input is not among them. */
  readonly files: readonly string[];
  /** If a blob has free space, what `padBlob` needs to keep its size and alignment. */
  readonly padding?: Padding;
}

/** The options as their types say, whatever a JavaScript caller gave. A path may be a URL. */
export function loadOptionsArgument(options: LoadTreeOptions): LoadTreeOptions {
  checkOptions(options);
  const { file, includeDirs, defines, cpp, symbols } = options;
  const folders: unknown = includeDirs instanceof URL ? [includeDirs] : includeDirs;
  return {
    file: file == null ? undefined : pathArgument("file", file),
    includeDirs: Array.isArray(folders)
      ? folders.map((folder, i) => pathArgument(`includeDirs[${i}]`, folder))
      : stringsArgument("includeDirs", folders),
    defines: stringsArgument("defines", defines),
    cpp: cpp == null ? undefined : stringArgument("cpp", cpp),
    symbols: booleanOption("symbols", symbols),
  };
}
