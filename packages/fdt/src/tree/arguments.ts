import { checkShape, numberOption, refuseArgument, stringArgument } from "@ub/text";
import type { Tree, TreeNode } from "./types";

const NODE_FIELDS = ["properties", "children"];

/** Refuses what a JavaScript caller gave in place of a tree, such as the `{ tree }` around it. */
export function checkTree(tree: Tree, name = "tree"): void {
  checkShape(name, tree, "a Tree", ["root"]);
  checkNode(tree.root, `${name}.root`);
}

/** As `checkTree`, and also what a blob holds beside its nodes, which callers set themselves. */
export function checkWholeTree(tree: Tree, name = "tree"): void {
  checkTree(tree, name);
  checkShape(name, tree, "a Tree, with reservations and bootCpu", ["reservations", "bootCpu"]);
  numberOption(`${name}.bootCpu`, tree.bootCpu, {
    least: -(2 ** 31),
    most: 2 ** 32 - 1,
    whole: true,
  });
  const { reservations } = tree;
  if (!Array.isArray(reservations)) refuseArgument(`${name}.reservations`, "a list", reservations);
  for (const [i, region] of reservations.entries()) {
    checkShape(`${name}.reservations[${i}]`, region, "{ address, size }", ["address", "size"]);
  }
}

/** Refuses what was given in place of a node, such as the `undefined` of a failed search. */
export function checkNode(node: TreeNode, name = "node"): void {
  checkShape(name, node, "a TreeNode", NODE_FIELDS);
}

/** The option that says what diagnostics call an input. */
export function fileArgument(file: unknown): string | undefined {
  return file == null ? undefined : stringArgument("file", file);
}
