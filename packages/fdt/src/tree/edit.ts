import { fail } from "@ub/diagnostics";
import { MAX_DEPTH, MAX_NAME_LENGTH, tooDeep } from "../limits";
import { createNode, placeOf } from "./node";
import type { EditableNode, Tree, TreeNode } from "./types";

/** A tree with nothing but an empty root. */
export function createTree(): Tree {
  return { root: createNode(undefined, ""), reservations: [], bootCpu: 0 };
}

/** Adds an empty node after the parent's other children, and returns it. */
export function addNode(parent: TreeNode, name: string): TreeNode {
  checkName(parent, name);
  if (parent.children.has(name)) {
    fail({
      code: "duplicate-name",
      place: placeOf(parent),
      message: `there is already a node called '${name}'`,
      fix: "use that node, or choose another name",
    });
  }
  let depth = 1;
  for (let above = parent.parent; above; above = above.parent) depth++;
  if (depth > MAX_DEPTH) tooDeep(placeOf(parent));
  return createNode(parent, name);
}

/** Takes a node, with all below it, out of its parent. References to it are left as they are. */
export function removeNode(node: TreeNode): void {
  (node.parent as EditableNode | undefined)?.children.delete(node.name);
  (node as EditableNode).parent = undefined;
}

/** Sets a property, which keeps its position if it exists. With no value it is a flag. */
export function setProperty(
  node: TreeNode,
  name: string,
  value: Uint8Array = new Uint8Array(),
): void {
  checkName(node, name);
  (node as EditableNode).properties.set(name, { name, value, place: undefined });
}

/** Removes a property, if the node has it. */
export function removeProperty(node: TreeNode, name: string): void {
  (node as EditableNode).properties.delete(name);
}

function checkName(node: TreeNode, name: string): void {
  if (/^[!-.0-~]+$/.test(name) && name.length <= MAX_NAME_LENGTH) return;
  fail({
    code: "bad-name",
    place: placeOf(node),
    message: `'${name}' cannot be a name`,
    fix: `use 1 to ${MAX_NAME_LENGTH} ASCII characters, with no space or '/'`,
  });
}
