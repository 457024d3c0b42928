import { fail } from "@ub/diagnostics";
import { checkNode } from "./arguments";
import { encodeU32s } from "./encode";
import { indexPhandles, isPhandle, phandleOf } from "./find";
import { placeOf, rootOf } from "./node";
import type { EditableNode, TreeNode } from "./types";

/** A node's phandle. One that has none is given the number after the highest in its tree. */
export function ensurePhandle(node: TreeNode): number {
  checkNode(node);
  return phandleOf(node) ?? new PhandleCounter(rootOf(node)).of(node);
}

/** Gives out phandles after one pass over a tree. */
export class PhandleCounter {
  highest = 0;

  constructor(root: TreeNode) {
    for (const phandle of indexPhandles(root).keys())
      this.highest = Math.max(this.highest, phandle);
  }

  of(node: TreeNode): number {
    const known = phandleOf(node);
    if (known !== undefined) return known;
    if (!isPhandle(this.highest + 1)) {
      fail({
        code: "bad-phandle",
        place: placeOf(node),
        message: "no number is left for this node's phandle: another node has the highest",
        fix: "give that node a lower phandle",
      });
    }
    const property = { name: "phandle", value: encodeU32s([++this.highest]), place: undefined };
    (node as EditableNode).properties.set(property.name, property);
    return this.highest;
  }
}
