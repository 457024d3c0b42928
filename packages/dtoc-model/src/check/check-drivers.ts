import type { Diagnostic } from "@ub/diagnostics";
import type { BuildConfig, DriverIndex, ReadSource } from "@ub/driver-scan";
import type { Phase, Tree } from "@ub/fdt";
import { checkOptions, readerArgument } from "@ub/text";
import { checkIndex, checkMap, checkModel, checkTree } from "../arguments";
import type { Model } from "../model";
import { checkLinking } from "./linking";
import { checkMemberReads } from "./member-reads";
import { listUsedDrivers } from "./used-drivers";

/** Options of {@link checkDrivers}. */
export interface CheckDriversOptions {
  /**
   * The build's `.config`, to tell what the phase compiles. It counts only if the model has a
   * phase.
   */
  readonly config?: BuildConfig | undefined;
  /** The tree before it was trimmed to the phase, to tell a removed property from an absent one. */
  readonly wholeTree?: Tree | undefined;
}

/**
 * Looks in the source of a model's drivers for what the compiler or the linker would refuse: a
 * member that the model lacks, and a driver or uclass that the phase does not build. It returns
 * errors rather than throwing them, and says nothing where it cannot tell.
 */
export function checkDrivers(
  model: Model,
  index: DriverIndex,
  read: ReadSource,
  options: CheckDriversOptions = {},
): Diagnostic[] {
  checkModel(model);
  checkIndex(index);
  read = readerArgument("read", read);
  checkOptions(options);
  if (options.wholeTree) checkTree(options.wholeTree, "wholeTree");
  if (options.config) checkMap("config", options.config, "parseBuildConfig");
  const config = model.phase && options.config;
  const drivers = listUsedDrivers(model, index, read, config);
  return [
    ...(config && model.phase ? checkPhase(model.phase, config) : []),
    ...checkMemberReads(model, drivers, read, config, options.wholeTree),
    ...(config ? checkLinking(model, drivers) : []),
  ];
}

/** In a phase that is not built at all, no driver is, so the other checks would find nothing. */
function checkPhase(phase: Phase, config: BuildConfig): Diagnostic[] {
  const option = `CONFIG_${phase.toUpperCase()}_OF_PLATDATA`;
  if (config.has(option)) return [];
  return [
    {
      code: "platdata-not-enabled",
      severity: "warning",
      message: `the configuration lacks ${option}, so ${phase} does not use the generated C`,
      fix: "check the phase and the .config, or enable that option",
    },
  ];
}
