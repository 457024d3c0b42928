import { MAYBE, verdictOf } from "@ub/conditions";
import { checkOptions, compareText, joinPath, readerArgument, stringsArgument } from "@ub/text";
import { type BuildConfig, checkConfig } from "./config";
import { descend, reachOfFiles } from "./make/descend";
import { buildPhaseSettings, type PhaseSettings, phaseArgument } from "./settings";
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

/** Options of {@link findFileStatuses} and {@link findBuiltObjects}. */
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
  const reaches = reachOfFiles(read, settingsOf(read, options), paths);
  return reaches.map((reach) => verdictOf(reach ?? MAYBE));
}

/**
 * Lists the objects that a phase compiles, such as `drivers/clk/clk-uclass.o`, in the order of their
 * paths. Each is made from a `.c` or `.S` file. One whose condition cannot be told is `unknown`.
 */
export function findBuiltObjects(
  read: ReadSource,
  options: FindFileStatusesOptions,
): ReadonlyMap<string, "yes" | "unknown"> {
  read = readerArgument("read", read);
  return new Map(
    [...descend(read, settingsOf(read, options), []).best]
      .filter(([path, { reached }]) => path.endsWith(".o") && reached !== false)
      .sort(([a], [b]) => compareText(a, b))
      .map(([path, { reached }]) => [path, reached ? "yes" : "unknown"]),
  );
}

function settingsOf(read: ReadSource, options: FindFileStatusesOptions): PhaseSettings {
  checkOptions(options);
  const { config } = options;
  checkConfig(config);
  return buildPhaseSettings(read, { config, phase: phaseArgument(options.phase) });
}
