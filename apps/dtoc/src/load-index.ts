import { inputName, readInput } from "@ub/cli";
import type { Diagnostic } from "@ub/diagnostics";
import { type DriverIndex, parseDriverIndex } from "@ub/driver-scan";
import type { ModelFlags } from "./flags";

type SourceFlags = Pick<ModelFlags, "srctree" | "no-cache">;

export interface LoadedIndex {
  readonly index: DriverIndex;
  readonly diagnostics: readonly Diagnostic[];
  /** The folder that was scanned. A saved index has none. */
  readonly srctree?: string;
}

export function readIndex(path: string): LoadedIndex {
  return { index: parseDriverIndex(readInput(path), { file: inputName(path) }), diagnostics: [] };
}

/** Only instances need `structs`, which cost a pass over the headers. */
export async function scanSource(flags: SourceFlags, structs: boolean): Promise<LoadedIndex> {
  const { loadDriverIndex } = await import("@ub/driver-scan/node");
  const srctree = await locateSource(flags);
  return { ...loadDriverIndex(srctree, { structs, cache: !flags["no-cache"] }), srctree };
}

export async function locateSource({ srctree }: SourceFlags): Promise<string> {
  const { findSourceTree } = await import("@ub/driver-scan/node");
  return findSourceTree({ srctree, command: process.argv[1] });
}
