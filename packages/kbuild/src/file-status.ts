import { MAYBE, verdictOf } from "@ub/conditions";
import { checkOptions, joinPath, readerArgument, stringsArgument } from "@ub/text";
import { type BuildConfig, checkConfig } from "./config";
import { reachOfFiles } from "./make/descend";
import { buildPhaseSettings, phaseArgument } from "./settings";
import type { ReadSource, SourceLine } from "./source";

/** Whether a phase compiles some code. If it does not, the line is the one that leaves it out. */
export type BuildStatus =
  | { readonly built: "yes" | "unknown" }
  | (SourceLine & {
      readonly built: "no";
      /** The condition on that line, such as `obj-$(CONFIG_$(PHASE_)MMC)`. */
      readonly condition: string;
      /** Every option to turn on, by its full name. Empty when turning options on cannot help. */
      readonly options: readonly string[];
    });

/** Options of {@link findFileStatuses}. */
export interface FindFileStatusesOptions {
  readonly config: BuildConfig;
  /** `spl`, `tpl` or `vpl`. */
  readonly phase: string;
}

/**
 * Says of each C file, named from the top of the tree, whether a phase compiles it, by the
 * Makefiles that lead there. A file that none names is `unknown`: another file may include it.
 */
export function findFileStatuses(
  read: ReadSource,
  files: readonly string[],
  options: FindFileStatusesOptions,
): BuildStatus[] {
  read = readerArgument("read", read);
  const paths = stringsArgument("files", files).map((file) => joinPath("", file));
  checkOptions(options);
  const { config } = options;
  checkConfig(config);
  const settings = buildPhaseSettings(read, { config, phase: phaseArgument(options.phase) });
  return reachOfFiles(read, settings, paths).map((reach) => verdictOf(reach ?? MAYBE));
}
