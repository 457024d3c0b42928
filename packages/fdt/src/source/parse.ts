import type { Region } from "../tree/types";
import { createDraftNode, type DraftNode, deleteNode } from "./draft";
import { parseInteger } from "./expression";
import { LabelIndex } from "./labels";
import { parseLabels, parseReference } from "./names";
import { NodeParser } from "./node-parser";
import { addFragment } from "./overlay";
import type { Scanner } from "./scanner";

/** A source with all its blocks merged, and its references not yet resolved. */
export interface Draft {
  readonly root: DraftNode;
  readonly labels: LabelIndex;
  readonly reservations: readonly Region[];
  /** Whether the source says `/plugin/`. */
  readonly isOverlay: boolean;
}

const ROOT = /\/(?![a-z0-9-]+\/)/y;

/** Reads a whole source: its header, its reservations, then blocks and directives in any order. */
export function parseSource(scanner: Scanner): Draft {
  const isOverlay = parseHeaders(scanner);
  const reservations = parseReservations(scanner);
  const root = createDraftNode(undefined, "", scanner.place());
  const draft = { root, labels: new LabelIndex(root, scanner.problems), reservations, isOverlay };
  parseBlocks(scanner, draft);
  return draft;
}

/** Each included file may repeat the header. Returns whether it declares an overlay. */
function parseHeaders(scanner: Scanner): boolean {
  const start = scanner.place();
  let isOverlay: boolean | undefined;
  for (let place = start; scanner.accept("/dts-v1/"); place = scanner.place()) {
    scanner.expect(";");
    const isPlugin = scanner.accept("/plugin/");
    if (isPlugin) scanner.expect(";");
    isOverlay ??= isPlugin;
    if (isPlugin !== isOverlay) {
      const fix = "follow every /dts-v1/; with /plugin/; or none of them";
      scanner.syntaxError("this header differs from the first", fix, place);
    }
  }
  if (isOverlay !== undefined) return isOverlay;
  const { lineText: _, column: __, ...place } = start;
  return scanner.problems.stop({
    code: "not-a-devicetree",
    place,
    message: "this is not a whole devicetree source, which starts with '/dts-v1/;'",
    fix: "give a .dts or .dtb file, or add that line",
  });
}

function parseReservations(scanner: Scanner): Region[] {
  const regions: Region[] = [];
  for (;;) {
    const labels = parseLabels(scanner);
    if (!scanner.accept("/memreserve/")) {
      return labels.length === 0 ? regions : scanner.unexpected("/memreserve/ after this label");
    }
    scanner.placeItem();
    const address = parseInteger(scanner, "an address");
    const size = parseInteger(scanner, "a size");
    scanner.expect(";");
    regions.push({ address, size });
  }
}

function parseBlocks(scanner: Scanner, { root, labels, isOverlay }: Draft): void {
  const nodes = new NodeParser(scanner, labels);
  let fragments = 0;

  const parseReferenceBlock = () => {
    const [label, extra] = parseLabels(scanner);
    if (extra) scanner.syntaxError("a block takes one new label", "remove this one", extra.place);
    const reference = parseReference(scanner);
    const { target } = reference;
    if (isOverlay && !label && (target.includes("/") || !labels.find(target))) {
      if (target.indexOf("/") > 0) {
        const message = "an overlay's block cannot be aimed at a path below a label";
        scanner.syntaxError(message, "aim it at the label, and nest the nodes", reference.place);
      }
      return nodes.parseInto(addFragment(root, fragments++, reference), false);
    }
    // With no target the block is still read, so that its labels cause no further errors.
    const node = labels.require(reference) ?? createDraftNode(undefined, "", undefined);
    if (label) labels.add(node, label);
    nodes.parseInto(node, true);
  };

  const parseTarget = () => {
    const reference = parseReference(scanner);
    const node = labels.require(reference);
    if (node === root) {
      scanner.syntaxError("the root node cannot be removed", "name a child", reference.place);
    }
    scanner.expect(";");
    return node;
  };

  if (scanner.match(ROOT)) nodes.parseInto(root, false);
  else if (isOverlay) parseReferenceBlock();
  else
    scanner.unexpected("the root node", "start with '/ { ... };', or add /plugin/; to an overlay");

  for (let next = scanner.peek(); next !== undefined; next = scanner.peek()) {
    if (scanner.accept("/delete-node/")) {
      const node = parseTarget();
      if (node) deleteNode(node);
    } else if (scanner.accept("/omit-if-no-ref/")) {
      const node = parseTarget();
      if (node) node.omitIfUnused = true;
    } else if (scanner.match(ROOT)) {
      nodes.parseInto(root, true);
    } else if (scanner.sees(/&|\w+:/y)) {
      parseReferenceBlock();
    } else {
      scanner.unexpected("'/ {' or '&label {'", "check that the braces above are balanced");
    }
  }
}
