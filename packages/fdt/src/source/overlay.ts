import { encodeStrings, encodeU32s } from "../tree/encode";
import { joinNames } from "../tree/node";
import { cellAt, splitStrings } from "../tree/values";
import {
  addDraftProperty,
  createDraftNode,
  type DraftNode,
  liveNodes,
  plainValue,
  type Reference,
  type Value,
} from "./draft";
import type { LabelIndex } from "./labels";
import type { Phandles } from "./phandles";
import type { Problems } from "./problems";
import { UNRESOLVED_PHANDLE } from "./value";

// The nodes through which an overlay is applied to a base tree.

/** Wraps a block that is aimed at the base tree. Returns the node for its content. */
export function addFragment(root: DraftNode, index: number, reference: Reference): DraftNode {
  const { target, place } = reference;
  const fragment = createDraftNode(root, `fragment@${index}`, place);
  if (target.startsWith("/")) {
    addDraftProperty(fragment, "target-path", plainValue(encodeStrings([target])), place);
  } else {
    const value: Value = {
      bytes: encodeU32s([UNRESOLVED_PHANDLE]),
      references: [{ target, place, kind: "phandle", offset: 0 }],
      labels: [],
    };
    addDraftProperty(fragment, "target", value, place);
  }
  return createDraftNode(fragment, "__overlay__", place);
}

/** Lists each label's path in `/__symbols__`, and gives its node a phandle for overlays to use. */
export function addSymbols(root: DraftNode, phandles: Phandles, problems: Problems): void {
  const labeled = liveNodes(root).filter((node) => node.labels.length > 0);
  if (labeled.length === 0) return;
  const symbols = childOf(root, "__symbols__");
  for (const node of labeled) {
    for (const { name, place } of node.labels.filter((label) => !label.deleted)) {
      const path = joinNames(node);
      if (!symbols.properties.get(name)) {
        addDraftProperty(symbols, name, plainValue(encodeStrings([path])), place);
        continue;
      }
      // Decompiled source has both the label and its symbol.
      if (splitStrings(bytesOf(symbols, name))?.[0] === path) continue;
      problems.warn({
        code: "symbol-exists",
        place,
        message: `the source's own /__symbols__ already has '${name}', and that value is kept`,
        fix: "remove /__symbols__ from the source, or compile without -@",
      });
    }
    phandles.of(node);
  }
}

/**
 * Records where the phandles are, so that they can be patched when the overlay is applied: those
 * of the base tree in `/__fixups__`, and the overlay's own in `/__local_fixups__`. Those that
 * the source lists itself are not added: a local one that is listed twice is renumbered twice.
 */
export function addFixups(root: DraftNode, labels: LabelIndex): void {
  const external = new Map<string, string[]>();
  const local: { node: DraftNode; name: string; offsets: number[] }[] = [];
  for (const node of liveNodes(root)) {
    for (const { name, value } of node.properties.live()) {
      const offsets: number[] = [];
      for (const { kind, target, offset } of value.references) {
        if (kind === "path") continue;
        if (labels.find(target)) {
          offsets.push(offset);
        } else {
          if (!external.has(target)) external.set(target, []);
          external.get(target)!.push(`${joinNames(node)}:${name}:${offset}`);
        }
      }
      if (offsets.length > 0) local.push({ node, name, offsets });
    }
  }

  for (const [label, uses] of external) {
    const fixups = childOf(root, "__fixups__");
    const listed = new Set(splitStrings(bytesOf(fixups, label)));
    append(fixups, label, encodeStrings(uses.filter((use) => !listed.has(use))));
  }
  const mirror = (node: DraftNode): DraftNode =>
    node.parent ? childOf(mirror(node.parent), node.name) : childOf(root, "__local_fixups__");
  for (const { node, name, offsets } of local) {
    const fixups = mirror(node);
    const bytes = bytesOf(fixups, name);
    const listed = new Set<number>();
    for (let at = 0; at + 4 <= bytes.length; at += 4) listed.add(cellAt(bytes, at));
    append(fixups, name, encodeU32s(offsets.filter((offset) => !listed.has(offset))));
  }
}

function childOf(parent: DraftNode, name: string): DraftNode {
  return parent.children.get(name) ?? createDraftNode(parent, name, undefined);
}

function bytesOf(node: DraftNode, name: string): Uint8Array {
  return node.properties.get(name)?.value.bytes ?? new Uint8Array();
}

function append(node: DraftNode, name: string, bytes: Uint8Array): void {
  const known = node.properties.get(name);
  if (known) known.value = plainValue(Uint8Array.from([...known.value.bytes, ...bytes]));
  else addDraftProperty(node, name, plainValue(bytes), undefined);
}
