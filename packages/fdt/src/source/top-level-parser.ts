import type { Place } from "@ub/diagnostics";
import { createDraftNode, type DraftNode, deleteNode, type Reference } from "./draft";
import type { Draft } from "./draft-tree";
import { parseLabels, parseReference } from "./names";
import { NodeParser } from "./node-parser";
import { addFragment } from "./overlay";
import type { Scanner } from "./scanner";

/** A slash that does not start a directive. */
const ROOT = /\/(?![a-z0-9-]+\/)/y;
const REFERENCE_OR_LABEL = /&|\w+:/y;

/** Reads what follows the header: blocks for the root or a reference, and directives. */
export class TopLevelParser {
  private readonly nodes: NodeParser;
  private fragments = 0;
  /** The last directive that removed the root. */
  private rootRemoval: Place | undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly draft: Draft,
  ) {
    this.nodes = new NodeParser(scanner, draft.labels);
  }

  parse(): void {
    const { scanner, draft } = this;
    const fix = "start with '/ { ... };', or add /plugin/; to an overlay";
    if (scanner.match(ROOT)) this.nodes.parseInto(draft.root, false);
    else if (draft.isOverlay) this.parseReferenceBlock();
    else scanner.unexpected("the root node", fix);
    while (scanner.peek() !== undefined) this.parseStatement();
    if (this.rootRemoval && (draft.root.deleted || draft.root.omitIfUnused)) {
      const fix = "name a child, or follow /delete-node/ with a new '/ { ... };'";
      scanner.syntaxError("this leaves the tree with no root node", fix, this.rootRemoval);
    }
  }

  private parseStatement(): void {
    const { scanner } = this;
    if (scanner.accept("/delete-node/")) {
      const node = this.parseNodeToRemove();
      if (node) deleteNode(node);
    } else if (scanner.accept("/omit-if-no-ref/")) {
      const node = this.parseNodeToRemove();
      if (node) node.omitIfUnused = true;
    } else if (scanner.match(ROOT)) {
      this.nodes.parseInto(this.draft.root, true);
    } else if (scanner.sees(REFERENCE_OR_LABEL)) {
      this.parseReferenceBlock();
    } else {
      scanner.unexpected("'/ {' or '&label {'", "check that the braces above are balanced");
    }
  }

  private parseReferenceBlock(): void {
    const { scanner } = this;
    const { labels, isOverlay } = this.draft;
    const [label, extra] = parseLabels(scanner);
    if (extra) scanner.syntaxError("a block takes one new label", "remove this one", extra.place);
    const reference = parseReference(scanner);
    const { target } = reference;
    if (isOverlay && !label && (target.includes("/") || !labels.find(target))) {
      this.parseFragment(reference);
      return;
    }
    // With no target the block is still read, so that its labels cause no further errors.
    const node = labels.require(reference) ?? createDraftNode(undefined, "", undefined);
    if (label) labels.add(node, label);
    this.nodes.parseInto(node, true);
  }

  private parseFragment(reference: Reference): void {
    if (reference.target.indexOf("/") > 0) {
      const message = "an overlay's block cannot be aimed at a path below a label";
      this.scanner.syntaxError(message, "aim it at the label, and nest the nodes", reference.place);
    }
    this.nodes.parseInto(addFragment(this.draft.root, this.fragments++, reference), false);
  }

  private parseNodeToRemove(): DraftNode | undefined {
    const reference = parseReference(this.scanner);
    const node = this.draft.labels.require(reference);
    if (node === this.draft.root) this.rootRemoval = reference.place;
    this.scanner.expect(";");
    return node;
  }
}
