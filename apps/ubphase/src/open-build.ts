import { type LoadedBuild, loadBuild } from "@ub/boot-phase/node";
import {
  guardInputs,
  inputName,
  optimizeLess,
  parseInput,
  type Reporter,
  readInput,
  refuseSharedPipe,
} from "@ub/cli";
import type { Diagnostic } from "@ub/diagnostics";
import { loadTree } from "@ub/fdt/node";
import { parseBuildConfig } from "@ub/kbuild";
import type { BuildFlags } from "./flags";

/** Loads the phases of a build folder, with what the flags put in its place, and prints warnings. */
export async function openBuild(
  folder: string | undefined,
  flags: BuildFlags,
  reporter: Reporter,
): Promise<LoadedBuild> {
  // One board is a short run through much code.
  optimizeLess(32);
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
  reporter.report([
    ...(given?.diagnostics ?? []),
    ...build.diagnostics,
    ...warnIfUntagged(build, treeFile),
  ]);
  return build;
}

/** The build drops the tags when it trims, so a phase's own blob looks as if nothing were tagged. */
function warnIfUntagged({ phases }: LoadedBuild, treeFile: string | undefined): Diagnostic[] {
  const withTree = phases.filter(({ hasTree }) => hasTree);
  const isEmpty =
    withTree.length > 0 &&
    withTree.every(({ nodes }) =>
      [...nodes.values()].every(({ kept, driver }) => !kept || !driver),
    );
  if (treeFile === undefined || !isEmpty) return [];
  return [
    {
      code: "all-devices-trimmed",
      severity: "warning",
      place: { file: inputName(treeFile) },
      message: "no device in this tree is tagged for the phase",
      fix: "give the board's whole tree with its -u-boot.dtsi, and not the blob that the build has trimmed",
    },
  ];
}
