import { type Diagnostic, failOnErrors } from "@ub/diagnostics";
import { checkOptions } from "@ub/text";
import { originOf } from "../origin";
import { ReferenceFinder } from "../references/finder";
import { checkTree, fileArgument } from "../tree/arguments";
import { encodeStrings } from "../tree/encode";
import { findNode, phandleOf } from "../tree/find";
import { cloneNode, createNode, listNodes, pathOf, placeOf } from "../tree/node";
import type { EditableNode, Tree, TreeNode } from "../tree/types";
import { cellOf, stringsOf } from "../tree/values";
import { damaged, linkOverlay, MAX_ADVISED, patch } from "./link";
import { Merger } from "./merge";
import { explainPath } from "./missing";
import { CONTENT, FIXUPS, hasFragments, LOCAL_FIXUPS, SYMBOLS } from "./tables";

/** Options of {@link applyOverlay}. */
export interface ApplyOverlayOptions {
  /** What diagnostics call the overlay. */
  readonly file?: string | undefined;
}

/** What {@link applyOverlay} gives. */
export interface AppliedOverlay {
  readonly tree: Tree;
  /** Warnings and notes of what the overlay does not do as it seems to. */
  readonly diagnostics: readonly Diagnostic[];
}

/** A path into a fragment: the fragment's name, and what follows `__overlay__/`. */
const PATH_IN_FRAGMENT = /^\/([^/]+)\/__overlay__(?:\/(.*))?$/s;

/**
 * Gives the tree that U-Boot's `fdt apply` makes of a base and an overlay, and changes neither. The
 * overlay's symbols join those of the base, so that a further overlay can use them.
 */
export function applyOverlay(
  base: Tree,
  overlay: Tree,
  options: ApplyOverlayOptions = {},
): AppliedOverlay {
  checkTree(base, "base");
  checkTree(overlay, "overlay");
  checkOptions(options);
  const origin = originOf(fileArgument(options.file));
  const tree = { ...base, root: cloneNode(base.root, undefined) };
  const source = cloneNode(overlay.root, undefined);
  const problems = findIgnoredNodes(source);
  const checked = () => {
    const placed = problems.map((one) => ({ ...one, place: { ...origin, ...one.place } }));
    failOnErrors(placed);
    return placed;
  };

  const local = linkOverlay(tree, source, problems);
  checked();
  const merger = new Merger(tree.root, (one) => problems.push({ ...one, severity: "warning" }));
  const targetPaths = new Map<string, string>();
  for (const fragment of source.children.values()) {
    const content = fragment.children.get(CONTENT);
    const target = content && findTarget(tree, fragment, merger, problems);
    if (!target) continue;
    targetPaths.set(fragment.name, target.path);
    findStalePaths(content, problems);
    merger.merge(content, target.node);
  }
  for (const fixup of local) {
    patch(fixup, (cell) => {
      const node = merger.byPhandle.get(cell);
      return (node && phandleOf(node)) ?? cell;
    });
  }
  const symbols = moveSymbols(source, targetPaths);
  if (symbols) merger.merge(symbols, tree.root);
  merger.finish();
  if (merger.kept.size > 0) problems.push(...noteKeptPhandles(base.root, merger.kept));
  return { tree, diagnostics: checked() };
}

/** A fragment's target, with its path as the overlay's symbols are to have it. */
function findTarget(
  tree: Tree,
  fragment: TreeNode,
  { byPhandle }: Merger,
  problems: Diagnostic[],
): { node: TreeNode; path: string } | undefined {
  const phandle = cellOf(fragment, "target");
  const [path] = stringsOf(fragment, "target-path");
  if (phandle) {
    const node = byPhandle.get(phandle);
    if (node) return { node, path: pathOf(node) };
    problems.push({
      code: "overlay-target-missing",
      severity: "error",
      place: placeOf(fragment, "target"),
      message: `neither the base nor an earlier fragment has the phandle 0x${phandle.toString(16)}`,
      fix: "aim the fragment at a label of the base, in source that says /plugin/;",
    });
  } else if (path === undefined) {
    problems.push(damaged(fragment, undefined, "this fragment has no target or target-path"));
  } else {
    const node = findNode(tree, path);
    if (node) return { node, path };
    const place = placeOf(fragment, "target-path");
    problems.push(explainPath(tree, path, place, problems.length < MAX_ADVISED));
  }
  return undefined;
}

/** The overlay's symbols with their paths in the base, in a root that holds nothing else. */
function moveSymbols(
  overlay: TreeNode,
  targetPaths: ReadonlyMap<string, string>,
): TreeNode | undefined {
  const symbols = overlay.children.get(SYMBOLS);
  if (!symbols) return undefined;
  const root = createNode(undefined, "");
  const moved: EditableNode = createNode(root, SYMBOLS);
  for (const { name, place } of symbols.properties.values()) {
    const [, fragment = "", below = ""] =
      PATH_IN_FRAGMENT.exec(stringsOf(symbols, name)[0] ?? "") ?? [];
    const target = targetPaths.get(fragment);
    if (target === undefined) continue;
    const value = encodeStrings([`${target === "/" ? "" : target}/${below}`]);
    moved.properties.set(name, { name, value, place });
  }
  return root;
}

/** Only fragments are applied. A tree with other nodes alone is no overlay at all. */
function findIgnoredNodes(overlay: TreeNode): Diagnostic[] {
  const ignored = [...overlay.children.values()].filter(
    ({ name, children }) =>
      !children.has(CONTENT) && ![SYMBOLS, FIXUPS, LOCAL_FIXUPS].includes(name),
  );
  if (ignored.length > 0 && !hasFragments(overlay)) {
    return [
      {
        code: "not-an-overlay",
        severity: "error",
        message: "this is not an overlay: it has no fragments",
        fix: "give the base first; an overlay's source says /plugin/; and has blocks such as '&label { ... };' or '&{/} { ... };'",
      },
    ];
  }
  return ignored.map((node) => ({
    code: "overlay-node-ignored",
    severity: "warning",
    place: placeOf(node),
    message: "this node is outside every fragment, so it is not applied",
    fix: "to add it to the base's root, put it in '&{/} { ... };'",
  }));
}

/** `serial1 = &uart` is compiled to the node's path in the overlay, and has no fixup. */
function findStalePaths(content: TreeNode, problems: Diagnostic[]): void {
  for (const node of listNodes(content)) {
    for (const { name, value } of node.properties.values()) {
      const [path = ""] = value[0] === "/".charCodeAt(0) ? stringsOf(node, name) : [];
      if (!PATH_IN_FRAGMENT.test(path)) continue;
      problems.push({
        code: "overlay-path-stale",
        severity: "warning",
        place: placeOf(node, name),
        message: `this stays ${path}, a path that only the overlay has, as it does in U-Boot`,
        fix: "write the node's path in the base as a string",
      });
    }
  }
}

/** Older libfdt gives such a node the overlay's phandle, and so breaks the base's references to it. */
function noteKeptPhandles(base: TreeNode, kept: ReadonlySet<number>): Diagnostic[] {
  const finder = new ReferenceFinder(base);
  for (const node of listNodes(base)) {
    for (const property of node.properties.values()) {
      const { cells } = finder.find(node, property);
      const target = cells.find((cell) => cell.node && kept.has(phandleOf(cell.node)!))?.node;
      if (!target) continue;
      return [
        {
          code: "overlay-phandle-kept",
          severity: "note",
          message: `${pathOf(target)} keeps its phandle; U-Boot before v2026.04 and fdtoverlay 1.6 would replace it with the overlay's, and break ${property.name} in ${pathOf(node)}`,
          fix: "to apply the overlay with those, refer to such nodes by the base's labels, and give them none in the overlay",
        },
      ];
    }
  }
  return [];
}
