import type { Place } from "@ub/diagnostics";
import { stringArgument } from "@ub/text";
import { checkNode } from "./arguments";
import type { EditableNode, TreeNode } from "./types";

/** Makes a node and links it to its parent. The caller has checked the name. */
export function createNode(
  parent: TreeNode | undefined,
  name: string,
  place: Place | undefined = undefined,
  labels: readonly string[] = [],
): EditableNode {
  const node = { name, parent, properties: new Map(), children: new Map(), labels, place };
  (parent as EditableNode | undefined)?.children.set(name, node);
  return node;
}

/** The full path of a node, such as `/soc/serial@1000`. */
export function pathOf(node: TreeNode): string {
  checkNode(node);
  return joinNames(node);
}

export function rootOf(node: TreeNode): TreeNode {
  return node.parent ? rootOf(node.parent) : node;
}

export function depthOf(node: TreeNode): number {
  return node.parent ? 1 + depthOf(node.parent) : 0;
}

/** A copy of a node and all below it, which shares their values. */
export function cloneNode(node: TreeNode, parent: TreeNode | undefined): EditableNode {
  const copy = createNode(parent, node.name, node.place, node.labels);
  for (const [name, property] of node.properties) copy.properties.set(name, property);
  for (const child of node.children.values()) cloneNode(child, copy);
  return copy;
}

interface Nested {
  readonly name: string;
  readonly parent: Nested | undefined;
}

/** The path of a node, in a finished tree or in one that is being compiled. */
export function joinNames(node: Nested): string {
  let path = "";
  for (let at = node; at.parent; at = at.parent) path = `/${at.name}${path}`;
  return path || "/";
}

/**
 * The place for a diagnostic about a node or one of its properties: the path, and the line of
 * source if the tree came from source.
 */
export function placeOf(node: TreeNode, property?: string): Place {
  const path = pathOf(node);
  if (property === undefined) return { ...node.place, node: path };
  const place = node.properties.get(stringArgument("property", property))?.place ?? node.place;
  return { ...place, node: path, property };
}

/** A node and all below it, in the tree's order: each parent before its children. */
export function listNodes(top: TreeNode): TreeNode[] {
  checkNode(top, "top");
  const nodes: TreeNode[] = [];
  const visit = (node: TreeNode) => {
    nodes.push(node);
    node.children.forEach(visit);
  };
  visit(top);
  return nodes;
}
