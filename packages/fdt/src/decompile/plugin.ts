import { FIXUPS, LOCAL_FIXUPS, readFixups } from "../overlay/tables";
import { isLabel } from "../source/names";
import { isPhandleName } from "../tree/find";
import { listNodes, pathOf } from "../tree/node";
import type { TreeNode } from "../tree/types";
import { cellAt, stringsOf } from "../tree/values";
import type { References } from "./references";

/**
 * An overlay's tables of fixups, if compiling `/plugin/` source with its references would make the
 * very same ones. The source then leaves them out; otherwise they stay, as plain nodes.
 */
export function findImpliedTables(root: TreeNode, references: References): TreeNode[] {
  const tables = [FIXUPS, LOCAL_FIXUPS].flatMap((name) => root.children.get(name) ?? []);
  if (tables.length === 0) return [];
  const last = [...root.children.values()].slice(-tables.length);
  const { fixups, flaws } = readFixups(root);
  const inTables = new Set(tables.flatMap(listNodes));
  if (flaws.length > 0 || last.some((node, i) => node !== tables[i])) return [];

  const ownLabels = new Set([...references.labels.values()].flat());
  const external = new Map<string, string[]>();
  const local: string[] = [];
  for (const node of listNodes(root).filter((one) => !inTables.has(one))) {
    for (const property of node.properties.values()) {
      for (const { offset, node: target, label } of references.finder.recorded(node, property)) {
        const use = `${pathOf(node)}:${property.name}:${offset}`;
        if (isPhandleName(property.name)) return [];
        if (label === undefined) {
          if (!target) return [];
          local.push(use);
          continue;
        }
        const isBlank = cellAt(property.value, offset) === 0xffffffff;
        if (!isBlank || !isLabel(label) || ownLabels.has(label)) return [];
        if (!external.has(label)) external.set(label, []);
        external.get(label)!.push(use);
      }
    }
  }

  const table = root.children.get(FIXUPS);
  const stored = [
    [...(table?.properties.keys() ?? [])].map((label) => [label, stringsOf(table!, label)]),
    fixups.flatMap(({ node, property, offset, label }) =>
      label === undefined ? `${pathOf(node)}:${property}:${offset}` : [],
    ),
  ];
  const isSame = JSON.stringify(stored) === JSON.stringify([[...external], local]);
  const hasExtras = table?.children.size || [...inTables].some(isIdle) || tables.some(isReferred);
  return isSame && !hasExtras ? tables : [];

  function isReferred(node: TreeNode): boolean {
    return listNodes(node).some((one) => references.labels.has(one));
  }
}

/** The compiler makes no empty node or property in a table. */
function isIdle({ properties, children }: TreeNode): boolean {
  const values = [...properties.values()];
  return values.length + children.size === 0 || values.some(({ value }) => value.length === 0);
}
