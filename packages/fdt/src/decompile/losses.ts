import type { Diagnostic, Place } from "@ub/diagnostics";
import { isNodeName, isPropertyName } from "../source/names";
import { listNodes, placeOf } from "../tree/node";
import type { Tree, TreeNode } from "../tree/types";
import { cellAt, readBytes } from "../tree/values";
import type { References } from "./references";

/** Warns of what a blob can hold and source cannot. */
export function findLosses(tree: Tree, { byPhandle }: References): Diagnostic[] {
  const found: Diagnostic[] = [];
  const warn = (place: Place, problem: string) =>
    found.push({
      code: "not-expressible",
      severity: "warning",
      place,
      message: `the source will not compile back to this tree: ${problem}`,
      fix: "correct that in the source, or keep the blob",
    });

  for (const node of listNodes(tree.root)) {
    if (node.parent && !isNodeName(node.name)) warn(placeOf(node), "source cannot spell this name");
    for (const { name, value } of node.properties.values()) {
      if (!isPropertyName(name)) {
        warn(placeOf(node, name), "source cannot spell this name");
      } else if (name === "name") {
        warn(placeOf(node, name), "compiling drops or refuses a property with this name");
      } else if (/^(linux,)?phandle$/.test(name) && !isPhandleOf(node, value, byPhandle)) {
        warn(placeOf(node, name), "this phandle is invalid, or is not this node's alone");
      }
    }
  }
  return found;
}

/** Whether compiling will find the boot CPU unaided, by taking the first. */
export function impliesBootCpu({ root, bootCpu }: Tree): boolean {
  const [first] = root.children.get("cpus")?.children.values() ?? [];
  const reg = first && readBytes(first, "reg");
  return bootCpu === (reg?.length === 4 ? cellAt(reg, 0) : 0);
}

function isPhandleOf(node: TreeNode, value: Uint8Array, index: References["byPhandle"]): boolean {
  return value.length === 4 && index.get(cellAt(value, 0)) === node;
}
