import { type Diagnostic, fail } from "@ub/diagnostics";
import { createTree, type Phase, type Tree } from "@ub/fdt";
import { type BuildConfig, listPhases } from "@ub/kbuild";
import { findBoardTree, findSourceTree, openBuildFolder } from "@ub/kbuild/node";
import { checkOptions, choiceArgument } from "@ub/text";
import { pathArgument } from "@ub/text/node";
import { buildBootPhase, hasTree, requirePhase } from "../build-phase";
import type { BootPhase } from "../types";
import { type BoardTree, loadBoardTree } from "./board-tree";
import { type LoadPhaseSourceOptions, loadPhaseSource } from "./load-source";

/** Options of {@link loadBuild}. Each of the first three stands in for what the folder has. */
export interface LoadBuildOptions extends LoadPhaseSourceOptions {
  readonly srctree?: string | URL | undefined;
  readonly config?: BuildConfig | undefined;
  /** The board's whole tree. */
  readonly tree?: Tree | undefined;
  /** By default, every phase that the board has. */
  readonly phase?: Phase | undefined;
}

/** What {@link loadBuild} gives. */
export interface LoadedBuild {
  readonly folder: string;
  readonly srctree: string;
  /** In the order in which they run. There is at least one. */
  readonly phases: readonly BootPhase[];
  /** The configuration and devicetree files that were read from the folder. */
  readonly files: readonly string[];
  /** Warnings. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Finds the configuration, the devicetree, the source and the phases of a U-Boot build. */
export async function loadBuild(
  path: string | URL = ".",
  options: LoadBuildOptions = {},
): Promise<LoadedBuild> {
  const folder = pathArgument("path", path);
  checkOptions(options);
  const opened = options.config ? undefined : openBuildFolder(folder);
  const config = options.config ?? opened!.config;
  const phase = options.phase && choiceArgument("phase", options.phase, ["spl", "tpl", "vpl"]);
  const names = phase ? [phase] : listPhases(config);
  requirePhase(config, names[0] ?? "spl", opened?.configFile);

  const srctree = findSourceTree({ srctree: options.srctree ?? opened?.srctree });
  const board: BoardTree = options.tree
    ? { tree: options.tree, files: [], diagnostics: [] }
    : await findTree(folder, config, names);
  const { source, diagnostics } = loadPhaseSource(srctree, { cache: options.cache });
  return {
    folder,
    srctree,
    phases: names.map((name) => ({
      ...buildBootPhase(source, board.tree, { config, phase: name }),
      get sourceTree() {
        return board.sourceTree;
      },
    })),
    files: [...(opened ? [opened.configFile] : []), ...board.files],
    diagnostics: [...board.diagnostics, ...diagnostics],
  };
}

async function findTree(
  folder: string,
  config: BuildConfig,
  phases: readonly Phase[],
): Promise<BoardTree> {
  const files = findBoardTree({ folder, config });
  if (files) return loadBoardTree(folder, files);
  if (!phases.some((phase) => hasTree(config, phase)))
    return { tree: createTree(), files: [], diagnostics: [] };
  return fail({
    code: "tree-not-built",
    place: { file: folder },
    message: "the board's devicetree has not been compiled in this folder",
    fix: "run 'make dtbs' or a whole build there, or give the tree with -d",
  });
}
