import { type LoadedBuild, loadBuild } from "@ub/boot-phase/node";
import {
  guardInputs,
  inputName,
  parseInput,
  type Reporter,
  readInput,
  refuseSharedPipe,
} from "@ub/cli";
import { loadTree } from "@ub/fdt/node";
import { parseBuildConfig } from "@ub/kbuild";
import type { BuildFlags } from "./flags";

/** Loads the phases of a build folder, with what the flags put in its place, and prints warnings. */
export async function openBuild(
  folder: string | undefined,
  flags: BuildFlags,
  reporter: Reporter,
): Promise<LoadedBuild> {
  const { srctree, phase, config: configFile, "dtb-file": treeFile } = flags;
  refuseSharedPipe([configFile, treeFile]);
  const config =
    configFile === undefined ? undefined : parseInput(configFile, "text", parseBuildConfig);
  const given =
    treeFile === undefined
      ? undefined
      : await loadTree(readInput(treeFile), {
          file: inputName(treeFile),
          includeDirs: flags.include,
        });
  const cache = !flags["no-cache"];
  const build = await loadBuild(folder, { srctree, config, tree: given?.tree, phase, cache });
  guardInputs([...build.files, ...(given?.files ?? [])]);
  reporter.report([...(given?.diagnostics ?? []), ...build.diagnostics]);
  return build;
}
