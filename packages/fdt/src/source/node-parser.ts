import type { Place } from "@ub/diagnostics";
import { MAX_DEPTH, tooDeep } from "../limits";
import {
  addDraftProperty,
  createDraftNode,
  type DraftNode,
  deleteNode,
  deleteProperty,
  type Label,
  plainValue,
} from "./draft";
import type { LabelIndex } from "./labels";
import { parseLabels, parseName } from "./names";
import type { Scanner } from "./scanner";
import { ValueParser } from "./value";

const EMPTY = plainValue(new Uint8Array());
const END_FIX = "end each property and node with ';'";

/** A `{ ... };` being read into a node. */
interface Block {
  readonly node: DraftNode;
  /** Whether the node was defined before. Only then does a name replace or delete an earlier one. */
  readonly merging: boolean;
  readonly depth: number;
  hasChildren: boolean;
}

/** What stands before the `=`, `;` or `{` of a property or child. */
interface Heading {
  readonly name: string;
  readonly place: Place;
  readonly labels: readonly Label[];
  readonly omitIfUnused: boolean;
}

/** Reads the blocks of nodes, and applies each to the draft as it goes. */
export class NodeParser {
  private readonly values: ValueParser;

  constructor(
    private readonly scanner: Scanner,
    private readonly labels: LabelIndex,
  ) {
    this.values = new ValueParser(scanner);
  }

  /** Reads a `{ ... };` at the top level of the source. */
  parseInto(node: DraftNode, merging: boolean): void {
    let depth = 0;
    for (let above = node.parent; above; above = above.parent) depth++;
    this.parseBlock({ node, merging, depth, hasChildren: false });
  }

  private parseBlock(block: Block): void {
    const { scanner } = this;
    block.node.deleted = false;
    scanner.expect("{");
    while (!scanner.accept("}")) this.parseMember(block);
    scanner.expect(";", END_FIX);
  }

  private parseMember(block: Block): void {
    const { scanner } = this;
    let labels = parseLabels(scanner);
    const hasDirective = scanner.peek() === "/";
    const afterOmit = hasDirective ? this.parseOmits() : undefined;
    const omitIfUnused = afterOmit !== undefined;
    if (afterOmit) labels = [...labels, ...afterOmit];
    const place = scanner.placeItem();

    if (hasDirective && scanner.accept("/delete-node/")) {
      this.parseNodeDeletion(block, place);
    } else if (hasDirective && !omitIfUnused && scanner.accept("/delete-property/")) {
      this.parsePropertyDeletion(block, place);
    } else {
      const name = parseName(scanner, "a property, a node or '}'");
      const heading = { name, place, labels, omitIfUnused };
      if (omitIfUnused || scanner.peek() === "{") this.parseChild(block, heading);
      else this.parseProperty(block, heading);
    }
  }

  /** Reads any number of `/omit-if-no-ref/`. If there was one, gives the labels that follow them. */
  private parseOmits(): Label[] | undefined {
    const groups: (readonly Label[])[] = [];
    while (this.scanner.accept("/omit-if-no-ref/")) groups.push(parseLabels(this.scanner));
    return groups.length > 0 ? groups.flat() : undefined;
  }

  private parseChild(block: Block, { name, place, labels, omitIfUnused }: Heading): void {
    if (block.depth === MAX_DEPTH) tooDeep(place);
    block.hasChildren = true;
    const known = block.merging ? block.node.children.first(name) : undefined;
    const node = known ?? createDraftNode(block.node, name, place);
    if (!known) node.omitIfUnused = omitIfUnused;
    else if (omitIfUnused && !known.omitIfUnused) this.warnOfIdleOmit(place);
    if (labels.length > 0) {
      for (const label of known ? withoutRepeats(labels) : labels.toReversed()) {
        this.labels.add(node, label);
      }
    }
    const merging = known !== undefined;
    this.parseBlock({ node, merging, depth: block.depth + 1, hasChildren: false });
  }

  private parseProperty(block: Block, { name, place, labels }: Heading): void {
    const { scanner } = this;
    const value = scanner.accept("=") ? this.values.parse() : EMPTY;
    if (!scanner.accept(";")) {
      scanner.unexpected(value === EMPTY ? "'=', ';' or '{'" : "',' or ';'", END_FIX);
    }
    this.refuseAfterChildren(block, place);
    const known = block.merging ? block.node.properties.first(name) : undefined;
    const property = known ?? addDraftProperty(block.node, name, value, place);
    property.value = value;
    property.place = place;
    property.deleted = false;
    if (labels.length > 0) {
      const byName = new Map([...property.labels, ...labels].map((label) => [label.name, label]));
      property.labels = [...byName.values()];
    }
  }

  private parseNodeDeletion(block: Block, place: Place): void {
    const name = this.parseDeletedName();
    block.hasChildren = true;
    const known = block.node.children.first(name);
    if (block.merging) {
      if (known) deleteNode(known);
      return;
    }
    if (known && !known.deleted) this.warnOfIdleDeletion(name, place);
    deleteNode(createDraftNode(block.node, name, place));
  }

  private parsePropertyDeletion(block: Block, place: Place): void {
    const name = this.parseDeletedName();
    this.refuseAfterChildren(block, place);
    const known = block.node.properties.first(name);
    if (block.merging) {
      if (known) deleteProperty(known);
      return;
    }
    if (known && !known.deleted) this.warnOfIdleDeletion(name, place);
    deleteProperty(addDraftProperty(block.node, name, EMPTY, place));
  }

  private parseDeletedName(): string {
    const name = parseName(this.scanner, "a name");
    this.scanner.expect(";", END_FIX);
    return name;
  }

  private refuseAfterChildren(block: Block, place: Place): void {
    if (!block.hasChildren) return;
    const fix = "move it above the first child node or /delete-node/";
    this.scanner.syntaxError("a property comes after a child node", fix, place);
  }

  private warnOfIdleDeletion(name: string, place: Place): void {
    this.scanner.problems.warn({
      code: "directive-ignored",
      place,
      message: `'${name}' is not deleted, because this block is the first to define its node`,
      fix: "remove the definition above, or delete it in a later block",
    });
  }

  private warnOfIdleOmit(place: Place): void {
    this.scanner.problems.warn({
      code: "directive-ignored",
      place,
      message: "/omit-if-no-ref/ does nothing here, because the node is already defined",
      fix: "put it on the first definition, or write '/omit-if-no-ref/ &label;' at the top level",
    });
  }
}

/** Of a label that is written twice, dtc keeps the last. That decides the order of `/__symbols__`. */
function withoutRepeats(labels: readonly Label[]): readonly Label[] {
  if (labels.length < 2) return labels;
  const last = new Map(labels.map((label) => [label.name, label]));
  return labels.filter((label) => last.get(label.name) === label);
}
