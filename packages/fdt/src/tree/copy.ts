import { fail } from "@ub/diagnostics";
import { isOverlay } from "../overlay/tables";
import { ReferenceFinder } from "../references/finder";
import { checkNode } from "./arguments";
import { checkNewChild } from "./edit";
import { descend, phandleOf } from "./find";
import { cloneNode, listNodes, pathOf, placeOf, rootOf } from "./node";
import { PhandleCounter } from "./phandles";
import type { EditableNode, TreeNode } from "./types";
import { setCell } from "./values";

/**
 * Copies a node, with all below it, after the children of `parent`, and returns the copy. It has new
 * phandles and no labels. References within it lead to the copies; in another tree, the others lead
 * to the nodes of the same paths. A cell that is not known to be a reference is copied as it is.
 */
export function copyNode(node: TreeNode, parent: TreeNode, name: string = node?.name): TreeNode {
  checkNode(node);
  checkNode(parent, "parent");
  checkNewChild(parent, name, node);
  const root = rootOf(parent);
  const originals = listNodes(node);
  const copies = listNodes(cloneNode(node, undefined)) as EditableNode[];
  const twins = new Map<TreeNode, TreeNode>(originals.map((one, i) => [one, copies[i]!]));
  const finder = new ReferenceFinder(rootOf(node));
  const cells = originals.flatMap((holder, i) =>
    [...holder.properties.values()].flatMap((property) =>
      finder.find(holder, property).cells.flatMap(({ offset, node: old, label }) => {
        if (!old && label === undefined) return [];
        const target = old && (twins.get(old) ?? descend(root, pathOf(old).split("/")));
        if (!target || isOverlay(root)) refuseReference(holder, property.name, old);
        return [{ copy: copies[i]!, property, offset, target }];
      }),
    ),
  );

  // Nothing has been changed so far, so a refusal leaves both trees as they were.
  const counter = new PhandleCounter(root);
  for (const copy of copies) {
    const hadPhandle = phandleOf(copy) !== undefined;
    copy.labels = [];
    copy.properties.delete("phandle");
    copy.properties.delete("linux,phandle");
    if (hadPhandle) counter.of(copy);
  }
  for (const { copy, property, offset, target } of cells) {
    if (copy.properties.get(property.name) === property) {
      copy.properties.set(property.name, { ...property, value: new Uint8Array(property.value) });
    }
    setCell(copy.properties.get(property.name)!.value, offset, counter.of(target));
  }
  const top = Object.assign(copies[0]!, { name, parent });
  (parent as EditableNode).children.set(name, top);
  return top;
}

function refuseReference(holder: TreeNode, property: string, target: TreeNode | undefined): never {
  fail({
    code: "unknown-reference",
    place: placeOf(holder, property),
    message: `the copy cannot refer to ${target ? pathOf(target) : "a label of the base"}: its tree lacks that node, or is an overlay`,
    fix: "copy that node first, or apply the overlay first",
  });
}
