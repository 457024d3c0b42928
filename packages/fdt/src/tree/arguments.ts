import { checkShape } from "@ub/text";
import type { Tree, TreeNode } from "./types";

const TREE_FIELDS = ["root"];
const NODE_FIELDS = ["properties", "children"];

/** Refuses what a JavaScript caller gave in place of a tree, such as the `{ tree }` around it. */
export function checkTree(tree: Tree, name = "tree"): void {
  checkShape(name, tree, "a Tree", TREE_FIELDS);
  checkShape(`${name}.root`, tree.root, "a TreeNode", NODE_FIELDS);
}

/** Refuses what was given in place of a node, such as the `undefined` of a failed search. */
export function checkNode(node: TreeNode, name = "node"): void {
  checkShape(name, node, "a TreeNode", NODE_FIELDS);
}
