import { setFlagsFromString } from "node:v8";
import type { ReadSource } from "@ub/driver-scan";
import {
  findSourceTree,
  type LoadedDriverIndex,
  loadDriverIndex,
  openSourceTree,
} from "@ub/driver-scan/node";
import type { ModelFlags } from "./flags";

type SourceFlags = Pick<ModelFlags, "srctree" | "no-cache">;

/** Only instances need `structs`, which cost a pass over the headers. */
export function scanSource(
  flags: SourceFlags,
  structs: boolean,
): LoadedDriverIndex & { srctree: string } {
  optimizeLess();
  const srctree = locate(flags);
  return { ...loadDriverIndex(srctree, { structs, cache: !flags["no-cache"] }), srctree };
}

export function openSource(flags: SourceFlags): ReadSource {
  return openSourceTree(locate(flags));
}

function locate({ srctree }: SourceFlags): string {
  return findSourceTree({ srctree, command: process.argv[1] });
}

/**
 * A scan is over in a fraction of a second, and by default V8 spends as long again optimising code
 * that will hardly run. Later versions of Node lack this flag, and would complain of it.
 */
function optimizeLess(): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=1500000");
}
