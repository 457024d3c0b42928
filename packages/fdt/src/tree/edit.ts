import { fail } from "@ub/diagnostics";
import { asBytes, refuseArgument, stringArgument } from "@ub/text";
import { MAX_DEPTH, MAX_NAME_LENGTH, tooDeep } from "../limits";
import { checkNode } from "./arguments";
import { encodeStrings } from "./encode";
import { createNode, depthOf, placeOf } from "./node";
import type { EditableNode, Tree, TreeNode } from "./types";

/** A tree with nothing but an empty root. */
export function createTree(): Tree {
  return { root: createNode(undefined, ""), reservations: [], bootCpu: 0 };
}

/** Adds an empty node after the parent's other children, and returns it. */
export function addNode(parent: TreeNode, name: string): TreeNode {
  checkNode(parent, "parent");
  checkNewChild(parent, name);
  return createNode(parent, name);
}

/** Checks that a parent can take a child of this name, with all that is below `content`. */
export function checkNewChild(parent: TreeNode, name: string, content?: TreeNode): void {
  checkName(parent, name);
  if (parent.children.has(name)) {
    fail({
      code: "duplicate-name",
      place: placeOf(parent),
      message: `there is already a node called '${name}'`,
      fix: "use that node, or choose another name",
    });
  }
  if (depthOf(parent) + heightOf(content) > MAX_DEPTH) tooDeep(placeOf(parent));
}

function heightOf(node: TreeNode | undefined): number {
  let below = 0;
  for (const child of node?.children.values() ?? []) below = Math.max(below, heightOf(child));
  return 1 + below;
}

/** Takes a node, with all below it, out of its parent. References to it are left as they are. */
export function removeNode(node: TreeNode): void {
  checkNode(node);
  (node.parent as EditableNode | undefined)?.children.delete(node.name);
  (node as EditableNode).parent = undefined;
}

/**
 * Sets a property to bytes, a string or a list of strings. With no value it is a flag. A property
 * that exists keeps its position.
 */
export function setProperty(
  node: TreeNode,
  name: string,
  value: Uint8Array | ArrayBuffer | string | readonly string[] = new Uint8Array(),
): void {
  checkNode(node);
  checkName(node, name);
  const property = { name, value: valueArgument(value), place: undefined };
  (node as EditableNode).properties.set(name, property);
}

/** Removes a property, if the node has it. */
export function removeProperty(node: TreeNode, name: string): void {
  checkNode(node);
  (node as EditableNode).properties.delete(stringArgument("name", name));
}

/** Numbers do not say how wide they are, and those in a typed array are in the host's byte order. */
function valueArgument(value: unknown): Uint8Array {
  const list = [value].flat();
  if (list.every((one) => typeof one === "string")) return encodeStrings(list);
  const { BYTES_PER_ELEMENT: width = 1 } = Object(value);
  return (
    (width === 1 && asBytes(value)) ||
    refuseArgument("value", "bytes or strings, such as encodeU32s() makes of numbers", value)
  );
}

export function checkName(node: TreeNode, name: string): void {
  if (/^[!-.0-~]+$/.test(stringArgument("name", name)) && name.length <= MAX_NAME_LENGTH) return;
  fail({
    code: "bad-name",
    place: placeOf(node),
    message: `'${name}' cannot be a name`,
    fix: `use 1 to ${MAX_NAME_LENGTH} ASCII characters, with no space or '/'`,
  });
}
