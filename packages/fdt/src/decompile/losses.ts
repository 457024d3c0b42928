import type { Diagnostic, Place } from "@ub/diagnostics";
import { MAX_SOURCE_LENGTH } from "../limits";
import { isNodeName, isPropertyName } from "../source/names";
import { isPhandleName } from "../tree/find";
import { listNodes, placeOf } from "../tree/node";
import type { Tree, TreeNode } from "../tree/types";
import { cellAt } from "../tree/values";

/** The source of values with no more bytes than this is not worth writing twice to measure it. */
const SURELY_SHORT = MAX_SOURCE_LENGTH / 8;

/** Warns of what a blob can hold and source cannot. */
export function findLosses(
  tree: Tree,
  byPhandle: ReadonlyMap<number, TreeNode>,
  source: Iterable<string>,
): Diagnostic[] {
  const found: Diagnostic[] = [];
  const warn = (place: Place, problem: string) =>
    found.push({
      code: "not-expressible",
      severity: "warning",
      place,
      message: `the source will not compile back to this tree: ${problem}`,
      fix: "correct that in the source, or keep the blob",
    });

  let bytes = 0;
  for (const node of listNodes(tree.root)) {
    if (node.parent && !isNodeName(node.name)) warn(placeOf(node), "source cannot spell this name");
    for (const { name, value } of node.properties.values()) {
      bytes += value.length;
      if (!isPropertyName(name)) {
        warn(placeOf(node, name), "source cannot spell this name");
      } else if (name === "name") {
        warn(placeOf(node, name), "compiling drops or refuses a property with this name");
      } else if (isPhandleName(name) && !isPhandleOf(node, value, byPhandle)) {
        warn(placeOf(node, name), "this phandle is invalid, or is not this node's alone");
      }
    }
  }
  if (bytes > SURELY_SHORT && isTooLong(source)) {
    warn({}, `it passes the limit of ${MAX_SOURCE_LENGTH >> 20} MiB, so its data needs /incbin/`);
  }
  return found;
}

function isTooLong(source: Iterable<string>): boolean {
  let length = 0;
  for (const chunk of source) {
    length += chunk.length;
    if (length > MAX_SOURCE_LENGTH) return true;
  }
  return false;
}

function isPhandleOf(
  node: TreeNode,
  value: Uint8Array,
  index: ReadonlyMap<number, TreeNode>,
): boolean {
  return value.length === 4 && index.get(cellAt(value, 0)) === node;
}
