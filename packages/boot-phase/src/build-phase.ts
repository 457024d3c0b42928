import { fail } from "@ub/diagnostics";
import { type CompiledCode, type Driver, findCompiledCode } from "@ub/driver-scan";
import { createTree, type Phase, type Tree } from "@ub/fdt";
import { type BuildConfig, buildPhaseSettings, findBuiltObjects, listPhases } from "@ub/kbuild";
import { checkOptions, checkShape, choiceArgument } from "@ub/text";
import { bindNodes, declares } from "./bind";
import type { PhaseSource } from "./source";
import { trimmingOf, trimTree } from "./trim";
import type { BootPhase } from "./types";

/** Options of {@link buildBootPhase}. */
export interface BuildBootPhaseOptions {
  readonly config: BuildConfig;
  /** By default `spl`. */
  readonly phase?: Phase | undefined;
  /** Where the whole tree is from a blob: the same tree from source, for its labels and lines. */
  readonly sourceTree?: Tree | undefined;
}

/** Works out a phase from the board's whole tree, as the build and then driver model would. */
export function buildBootPhase(
  source: PhaseSource,
  wholeTree: Tree,
  options: BuildBootPhaseOptions,
): BootPhase {
  checkShape("source", source, "a PhaseSource", ["read", "index", "driversMatching"]);
  checkShape("wholeTree", wholeTree, "a Tree", ["root"]);
  checkOptions(options);
  const { config } = options;
  if (options.sourceTree) checkShape("sourceTree", options.sourceTree, "a Tree", ["root"]);
  const name = choiceArgument("phase", options.phase ?? "spl", ["spl", "tpl", "vpl"]);
  requirePhase(config, name);
  const settings = buildPhaseSettings(source.read, { config, phase: name });
  const objects = findBuiltObjects(source.read, { config, phase: name });
  const trimming = trimmingOf(name, source.layout, config);

  const codes = new Map<string, CompiledCode | undefined>();
  function codeOf(file: string): CompiledCode | undefined {
    const text = codes.has(file) ? undefined : source.read(file);
    if (text !== undefined) codes.set(file, findCompiledCode(text, settings));
    return codes.get(file);
  }
  const isBuilt = (driver: Driver) =>
    objects.has(`${driver.file.slice(0, -1)}o`) && declares(codeOf(driver.file), driver);

  const build = {
    name,
    source,
    config,
    settings,
    tags: trimming.tags,
    usesPlatdata: config.has(`CONFIG_${settings.prefix}OF_PLATDATA`),
    removedProperties: trimming.removeProps,
    wholeTree,
    sourceTree: options.sourceTree,
    hasTree: hasTree(config, name),
    tree: hasTree(config, name) ? trimTree(wholeTree, trimming) : createTree(),
    objects,
    drivers: source.index.drivers.filter(isBuilt),
    codeOf,
  };
  const nodes = bindNodes(build);
  return {
    ...build,
    nodes,
    devices: [...nodes.values()].filter(({ state }) => state === "device"),
  };
}

export function hasTree(config: BuildConfig, phase: Phase): boolean {
  return config.has(`CONFIG_${phase.toUpperCase()}_OF_CONTROL`);
}

export function checkBootPhase(phase: unknown): void {
  checkShape("phase", phase, "a BootPhase", ["name", "nodes", "devices", "source"]);
}

/** Refuses a phase that the board does not have. */
export function requirePhase(config: BuildConfig, phase: Phase, file?: string): void {
  const phases = listPhases(config);
  if (phases.includes(phase)) return;
  const name = phase.toUpperCase();
  fail({
    code: "no-such-phase",
    ...(file !== undefined && { place: { file } }),
    message: `this board has no ${name}: CONFIG_${name} is not set`,
    fix:
      phases.length > 0
        ? `ask for a phase that it has: ${phases.join(" or ")}`
        : "it starts in U-Boot proper, so check that this is the right build",
  });
}
