import type { Place } from "@ub/diagnostics";
import { findNode, placeOf, type TreeNode } from "@ub/fdt";
import type { BootPhase, PhaseNode } from "./types";
import { stringsOf } from "./values";

function inSource(phase: BootPhase, { path, node }: PhaseNode): TreeNode {
  return (phase.sourceTree && findNode(phase.sourceTree, path)) ?? node;
}

/** Where a node or its property is, with the line of source if that is known. */
export function placeIn(phase: BootPhase, node: PhaseNode, property?: string): Place {
  // The text and the column are those after the preprocessor, and not what the author wrote.
  const { lineText, column, offset, ...place } = placeOf(inSource(phase, node), property);
  return place;
}

/** The labels of a node: from its source, or from the symbols of a blob that has them. */
export function labelsOf(phase: BootPhase, node: PhaseNode): readonly string[] {
  const { labels } = inSource(phase, node);
  const symbols = phase.wholeTree.root.children.get("__symbols__");
  if (labels.length > 0 || !symbols) return labels;
  const length = node.path.length + 1;
  return [...symbols.properties.values()]
    .filter(
      ({ name, value }) => value.length === length && stringsOf(symbols, name)[0] === node.path,
    )
    .map(({ name }) => name);
}

/** How source names a node: `&label`, else `&{/path}`. Nothing if its path would not stay one word. */
export function referenceTo(phase: BootPhase, node: PhaseNode): string | undefined {
  const label = labelsOf(phase, node).find((one) => /^[A-Za-z_]\w*$/.test(one));
  if (label !== undefined) return `&${label}`;
  return isPlainPath(node.path) ? `&{${node.path}}` : undefined;
}

export function isPlainPath(path: string): boolean {
  return /^[\w/,.+@#?-]+$/.test(path);
}
