import { join } from "node:path";
import {
  guardFolder,
  guardInputs,
  inputName,
  parseInput,
  type Reporter,
  readInput,
  refuseSharedPipe,
  UsageError,
} from "@ub/cli";
import { type DriverIndex, parseDriverIndex } from "@ub/driver-scan";
import type { Bindings } from "@ub/dt-bindings";
import {
  buildModel,
  listCompatibles,
  type Model,
  parseTypeOverrides,
  type TypeOverrides,
} from "@ub/dtoc-model";
import { createTree, filterTree, findIgnoredTags, type Tree } from "@ub/fdt";
import { loadTree } from "@ub/fdt/node";
import { type BuildConfig, tagsInUse } from "@ub/kbuild";
import type { ModelFlags } from "./flags";

export interface LoadedModel {
  readonly model: Model;
  readonly index: DriverIndex;
  /** The tree before `--filter`, if that was given. */
  readonly wholeTree: Tree | undefined;
  /** The files that the model was made from. */
  readonly inputs: readonly string[];
}

interface LoadOptions {
  readonly config?: BuildConfig | undefined;
  /** For a command that only shows the model, and so is of use on any tree. */
  readonly allowOldSource?: boolean;
  readonly structsOnly?: boolean;
}

/** Runs the stages from the files that the flags name to the model, and reports their problems. */
export async function loadModel(
  flags: ModelFlags,
  reporter: Reporter,
  { config, allowOldSource, structsOnly }: LoadOptions = {},
): Promise<LoadedModel> {
  checkUsage(flags);
  const { phase, instantiate } = flags;
  const source = await readTree(flags);
  const types = readTypes(flags.types);
  const { index, srctree, ...scanned } = await readIndex(flags);
  const { layout = {} } = index;
  const tags = flags.tags ?? tagsInUse(layout, config);
  const { tree, ...trimmed } = trim(source.tree, { ...flags, tags }, layout.bareParents);
  const wholeTree = flags.filter ? source.tree : undefined;
  const { bindings, ...described } = await readBindings(tree, index, flags);
  reporter.report([source, trimmed, described, scanned].flatMap((stage) => stage.diagnostics));

  const { model, diagnostics } = buildModel(tree, index, {
    phase,
    instantiate,
    includeDisabled: flags["include-disabled"],
    compatDefines: flags["compat-defines"],
    wholeTree,
    types,
    bindings,
    tags,
    allowOldSource,
    allStructs: flags["all-structs"],
    structsOnly,
  });
  reporter.report(diagnostics);
  const inputs = [
    ...namedInputs(flags).filter((path) => path !== "-"),
    ...source.files,
    ...described.files,
    ...(srctree === undefined ? [] : model.sources.map((file) => join(srctree, file))),
  ];
  guardInputs(inputs);
  return { model, index, wholeTree, inputs };
}

export function namedInputs(flags: ModelFlags): string[] {
  return [flags["dtb-file"], flags.index, flags.types].filter((path) => path !== undefined);
}

function checkUsage(flags: ModelFlags): void {
  if (flags.filter && !flags.phase) throw new UsageError("--filter needs the phase: give -p");
  if (flags["remove-prop"].length > 0 && !flags.filter) {
    throw new UsageError("--remove-prop needs --filter");
  }
  refuseSharedPipe(namedInputs(flags));
}

async function readTree({ "dtb-file": path, include, define, cpp }: ModelFlags) {
  if (path === undefined) return { tree: createTree(), diagnostics: [], files: [] };
  const options = { file: inputName(path), includeDirs: include, defines: define, cpp };
  return loadTree(readInput(path), options);
}

function trim(tree: Tree, flags: ModelFlags, bareParents: boolean | undefined) {
  const { filter, phase, tags, "remove-prop": removeProps } = flags;
  if (!filter || !phase) return { tree, diagnostics: [] };
  const options = { phase, tags, removeProps, bareParents };
  return { tree: filterTree(tree, options), diagnostics: findIgnoredTags(tree, options) };
}

function readTypes(path: string | undefined): TypeOverrides | undefined {
  return path === undefined ? path : parseInput(path, "json", parseTypeOverrides);
}

async function readIndex(flags: ModelFlags) {
  if (flags.index === undefined) {
    const { scanSource } = await import("./source-tree");
    return scanSource(flags, flags.instantiate);
  }
  const index = parseInput(flags.index, "json", parseDriverIndex);
  return { index, diagnostics: [], srctree: undefined };
}

async function readBindings(tree: Tree, index: DriverIndex, flags: ModelFlags) {
  const folder = flags.bindings;
  if (folder === undefined) return { bindings: undefined, diagnostics: [], files: [] };
  guardFolder(folder, (path) => /\.ya?ml$/.test(path));
  const { loadBindings } = await import("@ub/dt-bindings/node");
  const compatibles = listCompatibles(tree, {
    includeDisabled: flags["include-disabled"],
    index: flags["all-structs"] ? index : undefined,
  });
  const { bindings, diagnostics } = loadBindings(folder, compatibles);
  return { bindings, diagnostics, files: filesOf(bindings).map((file) => join(folder, file)) };
}

function filesOf(bindings: Bindings): string[] {
  return [...bindings.values()].flatMap(({ file, properties }) => [
    file,
    ...[...properties.values()].map((property) => property.file),
  ]);
}
