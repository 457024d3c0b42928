import type { Diagnostic } from "@ub/diagnostics";
import { loadDriverIndex } from "@ub/driver-scan/node";
import { findSourceTree, openSourceTree } from "@ub/kbuild/node";
import { checkOptions } from "@ub/text";
import { pathArgument } from "@ub/text/node";
import { createPhaseSource, type PhaseSource } from "../source";

/** Options of {@link loadPhaseSource}. */
export interface LoadPhaseSourceOptions {
  /** Keep the scan under `$XDG_CACHE_HOME`, and read only what has changed. On by default. */
  readonly cache?: boolean | undefined;
}

/** A source tree, with a warning for each file or folder that could not be read. */
export interface LoadedPhaseSource {
  readonly source: PhaseSource;
  readonly diagnostics: readonly Diagnostic[];
}

/** Scans U-Boot's source in a folder. */
export function loadPhaseSource(
  srctree: string | URL,
  options: LoadPhaseSourceOptions = {},
): LoadedPhaseSource {
  checkOptions(options);
  const folder = findSourceTree({ srctree: pathArgument("srctree", srctree) });
  const { index, diagnostics } = loadDriverIndex(folder, { structs: false, cache: options.cache });
  return { source: createPhaseSource(openSourceTree(folder), index), diagnostics };
}
