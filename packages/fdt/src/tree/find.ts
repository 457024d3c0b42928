import { stringArgument } from "@ub/text";
import { checkTree } from "./arguments";
import { listNodes } from "./node";
import type { Tree, TreeNode } from "./types";
import { cellOf, stringsOf } from "./values";

/**
 * Finds a node by its path (`/soc/serial@1000`), an alias (`serial0`), a label (`&uart0`), or a path
 * below either (`i2c0/pmic@1b`). A name with no unit address falls back on the first node that has one.
 */
export function findNode(tree: Tree, path: string): TreeNode | undefined {
  checkTree(tree);
  if (stringArgument("path", path).startsWith("/")) return descend(tree.root, path.split("/"));
  const [alias, ...names] = path.split("/");
  if (alias!.startsWith("&")) return descend(findLabel(tree, alias!), names);
  const aliases = tree.root.children.get("aliases");
  const [target] = aliases ? stringsOf(aliases, alias!) : [];
  if (!target?.startsWith("/")) return undefined;
  return descend(tree.root, [...target.split("/"), ...names]);
}

/** Finds the node with a label, with or without its `&`. A blob has labels only in `/__symbols__`. */
export function findLabel(tree: Tree, label: string): TreeNode | undefined {
  checkTree(tree);
  return indexLabels(tree).get(stringArgument("label", label).replace(/^&/, ""));
}

/** The labels that the source gave, and over them those of `/__symbols__`, which overlays update. */
export function indexLabels(tree: Tree): Map<string, TreeNode> {
  const index = new Map<string, TreeNode>();
  const symbols = tree.root.children.get("__symbols__");
  for (const node of listNodes(tree.root)) for (const label of node.labels) index.set(label, node);
  for (const label of symbols?.properties.keys() ?? []) {
    const [path] = stringsOf(symbols!, label);
    const node = path && !path.startsWith("&") && findNode(tree, path);
    if (node) index.set(label, node);
  }
  return index;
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
  return indexPhandles(tree.root);
}

export function indexPhandles(root: TreeNode): Map<number, TreeNode> {
  const index = new Map<number, TreeNode>();
  for (const node of listNodes(root)) {
    const phandle = phandleOf(node);
    if (phandle !== undefined && !index.has(phandle)) index.set(phandle, node);
  }
  return index;
}

/** A node's phandle, if it has a valid one. */
export function phandleOf(node: TreeNode): number | undefined {
  const cell = cellOf(node, node.properties.has("phandle") ? "phandle" : "linux,phandle") ?? 0;
  return isPhandle(cell) ? cell : undefined;
}

/** No node may have the phandle 0 or -1. */
export function isPhandle(cell: number): boolean {
  return cell !== 0 && cell !== 0xffffffff;
}

export function isPhandleName(property: string): boolean {
  return property === "phandle" || property === "linux,phandle";
}

/** Source and folders cannot name the boot CPU, so dtc takes it to be the first. */
export function firstCpuOf(root: TreeNode): number {
  const [first] = root.children.get("cpus")?.children.values() ?? [];
  return (first && cellOf(first, "reg")) ?? 0;
}

export function descend(top: TreeNode | undefined, names: readonly string[]): TreeNode | undefined {
  let node = top;
  for (const name of names) {
    if (node && name !== "") node = node.children.get(name) ?? firstChildCalled(node, name);
  }
  return node;
}

function firstChildCalled(parent: TreeNode, name: string): TreeNode | undefined {
  if (name.includes("@")) return undefined;
  return [...parent.children.values()].find((child) => child.name.startsWith(`${name}@`));
}
