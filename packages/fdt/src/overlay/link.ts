import type { Diagnostic } from "@ub/diagnostics";
import { indexLabels, isPhandleName, phandleOf } from "../tree/find";
import { listNodes, placeOf } from "../tree/node";
import { PhandleCounter } from "../tree/phandles";
import type { EditableNode, Tree, TreeNode } from "../tree/types";
import { cellAt, setCell } from "../tree/values";
import { explainLabel, explainNoSymbols } from "./missing";
import { type Fixup, groupFixups, readFixups, SYMBOLS } from "./tables";

/** So many missing names get a search for the nearest. */
export const MAX_ADVISED = 20;

/**
 * Makes an overlay's phandles those of its base: it fills in the base's labels, and moves its own
 * numbers past the base's. Both trees are changed, and their values are not. Returns the cells that
 * refer to the overlay's own nodes.
 */
export function linkOverlay(base: Tree, overlay: TreeNode, problems: Diagnostic[]): Fixup[] {
  const { fixups, flaws } = readFixups(overlay);
  for (const { table, property, message } of flaws) {
    problems.push(damaged(table, property, message));
  }
  ownValues(fixups);
  const counter = new PhandleCounter(base.root);
  fillInLabels(base, fixups, counter, problems);

  const local = distinct(
    fixups.filter(({ label, property }) => !label && !isPhandleName(property)),
  );
  const own = listNodes(overlay).flatMap((node) =>
    ["phandle", "linux,phandle"]
      .filter((property) => node.properties.has(property))
      .map((property) => ({ node, property, offset: 0 })),
  );
  ownValues(own);
  for (const fixup of own) {
    const value = valueAt(fixup);
    if (value.length === 4 && cellAt(value, 0) + counter.highest < 0xffffffff) continue;
    const message = "this phandle is not one cell, or is too high to follow those of the base";
    problems.push(damaged(fixup.node, fixup.property, message));
  }
  for (const fixup of [...own, ...local]) patch(fixup, (cell) => cell + counter.highest);
  return local;
}

export function patch(fixup: Fixup, change: (cell: number) => number): void {
  const value = valueAt(fixup);
  setCell(value, fixup.offset, change(cellAt(value, fixup.offset)));
}

export function damaged(node: TreeNode, property: string | undefined, message: string): Diagnostic {
  return {
    code: "overlay-damaged",
    severity: "error",
    place: placeOf(node, property),
    message: `the overlay is damaged: ${message}`,
    fix: "compile it again, from source that says /plugin/;",
  };
}

function fillInLabels(
  base: Tree,
  fixups: readonly Fixup[],
  counter: PhandleCounter,
  problems: Diagnostic[],
): void {
  const labels = indexLabels(base);
  const missing = new Map<string, Fixup>();
  for (const fixup of fixups) {
    if (fixup.label === undefined) continue;
    const node = labels.get(fixup.label);
    // A tree from source knows its labels without -@, but has not numbered their nodes.
    const phandle = node?.labels.includes(fixup.label) ? counter.of(node) : node && phandleOf(node);
    if (phandle !== undefined) patch(fixup, () => phandle);
    else if (!missing.has(fixup.label)) missing.set(fixup.label, fixup);
  }
  const uses = Array.from(
    missing,
    ([label, use]) => [label, placeOf(use.node, use.property)] as const,
  );
  if (uses[0] && labels.size === 0 && !base.root.children.has(SYMBOLS)) {
    problems.push(explainNoSymbols([...missing.keys()], uses[0][1]));
    return;
  }
  for (const [i, [label, place]] of uses.entries()) {
    problems.push(explainLabel(base, label, place, i < MAX_ADVISED));
  }
}

/** Gives each of these properties a copy of its value, and notes the cells as phandles. */
function ownValues(fixups: readonly Fixup[]): void {
  for (const [node, properties] of groupFixups(fixups)) {
    for (const [name, cells] of properties) {
      const property = node.properties.get(name)!;
      const value = new Uint8Array(property.value);
      const phandleOffsets = cells.map(({ offset }) => offset);
      const known = isPhandleName(name) ? {} : { phandleOffsets };
      (node as EditableNode).properties.set(name, { ...property, value, ...known });
    }
  }
}

/** A cell that is listed twice would be renumbered twice. */
function distinct(fixups: readonly Fixup[]): Fixup[] {
  return [...groupFixups(fixups).values()].flatMap((properties) => [...properties.values()].flat());
}

function valueAt({ node, property }: Fixup): Uint8Array {
  return node.properties.get(property)!.value;
}
