import { fail } from "@ub/diagnostics";
import { stringArgument } from "@ub/text";
import { FIXUPS, LOCAL_FIXUPS, SYMBOLS } from "../overlay/tables";
import { checkNode } from "./arguments";
import { checkNewChild } from "./edit";
import { encodeStrings } from "./encode";
import { descend } from "./find";
import { createNode, pathOf, placeOf, rootOf } from "./node";
import type { EditableNode, TreeNode } from "./types";
import { stringsOf } from "./values";

/** The nodes whose strings may be paths, each with anything after a colon. */
const PATH_HOLDERS = ["aliases", "chosen", SYMBOLS, FIXUPS];

/** Renames a node where it stands. Aliases, symbols, fixups and paths in `/chosen` follow it. */
export function renameNode(node: TreeNode, name: string): void {
  checkNode(node);
  moveNode(node, node.parent ?? node, stringArgument("name", name));
}

/**
 * Moves a node after the children of another in its tree, under a new name if one is given. It keeps
 * its phandle, and paths follow it as for `renameNode`. Its `reg` is left as it is.
 */
export function moveNode(node: TreeNode, parent: TreeNode, name: string = node?.name): void {
  checkNode(node);
  checkNode(parent, "parent");
  stringArgument("name", name);
  const root = rootOf(node);
  if (isWithin(parent, node) || rootOf(parent) !== root) {
    fail({
      code: "cannot-move",
      place: placeOf(node),
      message: "a node cannot move into itself or to another tree, and the root has no name",
      fix: "choose another node or parent; copyNode copies between trees",
    });
  }
  if (parent === node.parent && name === node.name) return;
  checkNewChild(parent, name, node);

  const rewritePaths = notePaths(root, node);
  const table = root.children.get(LOCAL_FIXUPS);
  const mirror = table && mirrorOf(node, table);
  relink(node, parent, name);
  if (mirror) relink(mirror, makeMirror(parent, table), name);
  rewritePaths();
}

function relink(node: TreeNode, parent: TreeNode, name: string): void {
  const { children } = node.parent as EditableNode;
  const siblings = parent === node.parent ? [...children.values()] : [node];
  for (const sibling of siblings) children.delete(sibling.name);
  Object.assign(node, { name, parent });
  for (const sibling of siblings) (parent as EditableNode).children.set(sibling.name, sibling);
}

/** Finds the paths that lead to a node or below it. Returns a function that brings them up to date. */
function notePaths(root: TreeNode, moved: TreeNode): () => void {
  const rewrites: (() => void)[] = [];
  for (const holder of PATH_HOLDERS.flatMap((name) => root.children.get(name) ?? [])) {
    for (const { name, place } of holder.properties.values()) {
      const strings = stringsOf(holder, name);
      const targets = strings.map((text) => {
        const target = text[0] === "/" && descend(root, text.split(":")[0]!.split("/"));
        return target && isWithin(target, moved) ? target : undefined;
      });
      if (!targets.some(Boolean)) continue;
      rewrites.push(() => {
        const paths = strings.map((text, i) => {
          const target = targets[i];
          return target ? text.replace(/^[^:]*/, () => pathOf(target)) : text;
        });
        (holder as EditableNode).properties.set(name, { name, value: encodeStrings(paths), place });
      });
    }
  }
  return () => {
    for (const rewrite of rewrites) rewrite();
  };
}

function isWithin(node: TreeNode | undefined, top: TreeNode): boolean {
  return node !== undefined && (node === top || isWithin(node.parent, top));
}

function mirrorOf(node: TreeNode, table: TreeNode): TreeNode | undefined {
  return node.parent ? mirrorOf(node.parent, table)?.children.get(node.name) : table;
}

function makeMirror(node: TreeNode, table: TreeNode): TreeNode {
  if (!node.parent) return table;
  const parent = makeMirror(node.parent, table);
  return parent.children.get(node.name) ?? createNode(parent, node.name);
}
