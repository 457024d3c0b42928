import { type Diagnostic, failOnErrors, type Place } from "@ub/diagnostics";
import {
  booleanOption,
  checkOptions,
  refuseArgument,
  stringsArgument,
  textOrBytesArgument,
} from "@ub/text";
import { MAX_SOURCE_LENGTH, tooMuchSource } from "../limits";
import { originOf } from "../origin";
import { fileArgument } from "../tree/arguments";
import { createNode } from "../tree/node";
import type { Property, Tree, TreeNode } from "../tree/types";
import { cellAt } from "../tree/values";
import { checkNodes } from "./checks";
import { type DraftNode, isPhandleReference, liveNodes, type Value } from "./draft";
import type { FileAccess } from "./files";
import { omitUnusedNodes } from "./omit";
import { addFixups, addSymbols } from "./overlay";
import { parseSource } from "./parse";
import { Phandles } from "./phandles";
import { Problems } from "./problems";
import { resolveReferences } from "./resolve";
import { Scanner } from "./scanner";
import { decodeSource } from "./text";

/** Options of {@link compileSource}. */
export interface CompileSourceOptions {
  /** The source's path: diagnostics name it, and includes are looked for beside it. */
  readonly file?: string | undefined;
  /** More folders in which to look for includes, in order. */
  readonly includeDirs?: readonly string[] | undefined;
  /** Reads a file for `/include/` or `/incbin/`. It returns `undefined` if there is none. */
  readonly readFile?: ((path: string) => Uint8Array | string | undefined) | undefined;
  /** List the labels in `/__symbols__`, so that overlays can use them, as `dtc -@` does. */
  readonly symbols?: boolean | undefined;
}

/** What {@link compileSource} gives. */
export interface CompiledSource {
  readonly tree: Tree;
  /** Warnings. */
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * Compiles devicetree source (`.dts`) to the tree that dtc makes of it. Source with `#include` or
 * `#define` must have been through the C preprocessor, whose line markers are followed; `loadTree`
 * in `@ub/fdt/node` sees to that.
 */
export function compileSource(
  source: Uint8Array | ArrayBuffer | string,
  options: CompileSourceOptions = {},
): CompiledSource {
  const content = textOrBytesArgument("source", source);
  checkOptions(options);
  const file = fileArgument(options.file);
  const symbols = booleanOption("symbols", options.symbols) ?? false;
  if (content.length > MAX_SOURCE_LENGTH) tooMuchSource(originOf(file));
  const problems = new Problems();
  const scanner = new Scanner(decodeSource(content), file, accessArgument(options), problems);
  const draft = parseSource(scanner);
  const { root, labels, reservations } = draft;
  const bootCpu = firstCpu(root);

  const nodes = liveNodes(root);
  checkNodes(nodes, problems);
  const phandles = new Phandles(labels, problems);
  for (const node of nodes) phandles.claim(node);
  const used = resolveReferences(nodes, draft, phandles);
  omitUnusedNodes(draft, (node) => used.has(node) || (symbols && node.labels.length > 0), problems);
  failOnErrors(problems.list);

  if (symbols) addSymbols(root, phandles, problems);
  if (draft.isOverlay) addFixups(root, labels);
  return {
    tree: { root: finish(root, undefined), reservations, bootCpu },
    diagnostics: problems.list,
  };
}

export function accessArgument(options: CompileSourceOptions): FileAccess {
  const readFile = options.readFile ?? (() => undefined);
  if (typeof readFile !== "function") refuseArgument("readFile", "a function", readFile);
  return {
    includeDirs: stringsArgument("includeDirs", options.includeDirs),
    readFile(path) {
      const content = readFile(path);
      return content == null ? undefined : textOrBytesArgument("what readFile returns", content);
    },
  };
}

/** Source cannot name the boot CPU, so dtc takes it to be the first. */
function firstCpu(root: DraftNode): number {
  const reg = root.children.get("cpus")?.children.all[0]?.properties.get("reg")?.value.bytes;
  return reg?.length === 4 ? cellAt(reg, 0) : 0;
}

function finish(draft: DraftNode, parent: TreeNode | undefined): TreeNode {
  const labels = draft.labels.filter((label) => !label.deleted).map((label) => label.name);
  const node = createNode(parent, draft.name, draft.place, labels);
  draft.properties.all.forEach(({ name, value, place, deleted }) => {
    if (!deleted) node.properties.set(name, finishProperty(name, value, place));
  });
  draft.children.all.forEach((child) => {
    if (!child.deleted) finish(child, node);
  });
  return node;
}

function finishProperty(name: string, value: Value, place: Place | undefined): Property {
  if (value.references.length === 0) return { name, value: value.bytes, place };
  const phandleOffsets = value.references.filter(isPhandleReference).map(({ offset }) => offset);
  if (phandleOffsets.length === 0) return { name, value: value.bytes, place };
  return { name, value: value.bytes, place, phandleOffsets };
}
