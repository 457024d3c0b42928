import { isLabel } from "../source/names";
import { buildPhandleIndex, findNode } from "../tree/find";
import { listNodes, pathOf } from "../tree/node";
import type { Tree, TreeNode } from "../tree/types";
import { splitStrings } from "../tree/values";

/** How decompiled source names the nodes of a tree. */
export interface References {
  readonly byPhandle: ReadonlyMap<number, TreeNode>;
  readonly labels: ReadonlyMap<TreeNode, readonly string[]>;
}

/** Takes the labels of a tree that came from source, and those in `/__symbols__`. */
export function buildReferences(tree: Tree): References {
  const labels = new Map<TreeNode, string[]>();
  const taken = new Set<string>();
  const add = (node: TreeNode | undefined, label: string) => {
    // The root is written `/`, which cannot take a label.
    if (!node?.parent || taken.has(label) || !isLabel(label)) return;
    taken.add(label);
    if (!labels.has(node)) labels.set(node, []);
    labels.get(node)!.push(label);
  };
  for (const node of listNodes(tree.root)) for (const label of node.labels) add(node, label);
  for (const { name, value } of tree.root.children.get("__symbols__")?.properties.values() ?? []) {
    const path = splitStrings(value)?.[0];
    if (path?.startsWith("/")) add(findNode(tree, path), name);
  }
  return { byPhandle: buildPhandleIndex(tree), labels };
}

export function referenceTo(node: TreeNode, { labels }: References): string {
  const label = labels.get(node)?.[0];
  return label === undefined ? `&{${pathOf(node)}}` : `&${label}`;
}
