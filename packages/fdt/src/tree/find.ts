import { stringArgument } from "@ub/text";
import { checkTree } from "./arguments";
import { listNodes } from "./node";
import type { Tree, TreeNode } from "./types";
import { cellAt, readBytes, splitStrings } from "./values";

/**
 * Finds a node by its path (`/soc/serial@1000`), by an alias (`serial0`), or by a path below an
 * alias (`i2c0/pmic@1b`). A name with no unit address falls back on the first node that has one.
 */
export function findNode(tree: Tree, path: string): TreeNode | undefined {
  checkTree(tree);
  if (stringArgument("path", path).startsWith("/")) return descend(tree.root, path.split("/"));
  const [alias, ...names] = path.split("/");
  const aliases = tree.root.children.get("aliases");
  const [target] = aliases ? stringsOf(aliases, alias!) : [];
  if (!target?.startsWith("/")) return undefined;
  return descend(tree.root, [...target.split("/"), ...names]);
}

/** The nodes that list this string in `compatible`, in the tree's order. */
export function findCompatible(tree: Tree, compatible: string): TreeNode[] {
  checkTree(tree);
  stringArgument("compatible", compatible);
  return listNodes(tree.root).filter((node) => stringsOf(node, "compatible").includes(compatible));
}

/**
 * The nodes by phandle, as the tree is now. It takes one pass, so build it once for many look-ups.
 * If two nodes claim one phandle, the first has it.
 */
export function buildPhandleIndex(tree: Tree): ReadonlyMap<number, TreeNode> {
  checkTree(tree);
  const index = new Map<number, TreeNode>();
  for (const node of listNodes(tree.root)) {
    const value = readBytes(node, "phandle") ?? readBytes(node, "linux,phandle");
    const phandle = value?.length === 4 ? cellAt(value, 0) : 0;
    if (isPhandle(phandle) && !index.has(phandle)) index.set(phandle, node);
  }
  return index;
}

/** No node may have the phandle 0 or -1. */
export function isPhandle(cell: number): boolean {
  return cell !== 0 && cell !== 0xffffffff;
}

function descend(top: TreeNode, names: readonly string[]): TreeNode | undefined {
  let node: TreeNode | undefined = top;
  for (const name of names) {
    if (node && name !== "") node = node.children.get(name) ?? firstChildCalled(node, name);
  }
  return node;
}

function firstChildCalled(parent: TreeNode, name: string): TreeNode | undefined {
  return [...parent.children.values()].find((child) => child.name.startsWith(`${name}@`));
}

/** A search passes over a value of the wrong shape; it is not the place to report one. */
function stringsOf(node: TreeNode, name: string): string[] {
  const value = readBytes(node, name);
  return (value && splitStrings(value)) ?? [];
}
