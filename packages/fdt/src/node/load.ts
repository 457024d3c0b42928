import { type Diagnostic, fail } from "@ub/diagnostics";
import { hasMagic } from "../blob/format";
import { readBlob } from "../blob/read";
import type { Tree } from "../tree/types";
import { readRegularFile } from "./read-file";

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
  /** The files that the source included, each once. The input itself is not among them. */
  readonly files: readonly string[];
}

/**
 * Loads a devicetree from a path, or from the bytes of a file. Their content tells a blob from
 * source. Source goes through the C preprocessor if it has directives for it.
 */
export async function loadTree(
  input: string | Uint8Array,
  options: LoadTreeOptions = {},
): Promise<LoadedTree> {
  const file = typeof input === "string" ? input : options.file;
  const bytes = typeof input === "string" ? (readRegularFile(input) ?? missing(input)) : input;
  if (hasMagic(bytes) || bytes.length === 0) {
    return { tree: readBlob(bytes, { file }), diagnostics: [], files: [] };
  }
  // Reading a blob should not wait for the compiler to load.
  const { loadSource } = await import("./load-source");
  return loadSource(bytes, { ...options, file });
}

function missing(file: string): never {
  fail({
    code: "cannot-read",
    place: { file },
    message: "cannot read: no regular file has this path",
    fix: "check the path",
  });
}
