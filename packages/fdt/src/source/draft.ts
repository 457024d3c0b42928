import type { Place } from "@ub/diagnostics";

// The tree while it is being compiled. Three facts of the language shape it:
// - what is deleted and then defined again returns to its first position, so it is only marked;
// - a name used twice in a new node is an error only if both outlast the deletions;
// - references are resolved at the very end, so a value keeps them beside its bytes.

/** Most lists of labels and references are empty, and sharing one spares the garbage collector. */
export const NONE: readonly never[] = [];

export interface Label {
  readonly name: string;
  readonly place: Place;
  deleted: boolean;
}

/** `&label` or `&{path}`. */
export interface Reference {
  /** A label, a full path, or a path below a label. */
  readonly target: string;
  readonly place: Place;
}

/** A reference in a value: between `<` and `>` it stands for a phandle, elsewhere for a path. */
export interface ValueReference extends Reference {
  readonly kind: "phandle" | "path";
  offset: number;
}

export function isPhandleReference({ kind }: ValueReference): boolean {
  return kind === "phandle";
}

export interface Value {
  bytes: Uint8Array;
  readonly references: readonly ValueReference[];
  readonly labels: readonly Label[];
}

export interface DraftProperty {
  readonly name: string;
  value: Value;
  place: Place | undefined;
  labels: readonly Label[];
  deleted: boolean;
}

export interface DraftNode {
  readonly name: string;
  readonly parent: DraftNode | undefined;
  readonly place: Place | undefined;
  readonly properties: Members<DraftProperty>;
  readonly children: Members<DraftNode>;
  labels: readonly Label[];
  deleted: boolean;
  omitIfUnused: boolean;
}

/** The properties or children of a node, in order, with the deleted ones and the repeated names. */
export class Members<T extends { readonly name: string; readonly deleted: boolean }> {
  readonly all: T[] = [];
  /** Most nodes have no children, so it is made for the first member. */
  private firstByName: Map<string, T> | undefined;

  add(member: T): T {
    this.all.push(member);
    this.firstByName ??= new Map();
    if (!this.firstByName.has(member.name)) this.firstByName.set(member.name, member);
    return member;
  }

  /** The member that a later definition or deletion of this name acts on, even if deleted. */
  first(name: string): T | undefined {
    return this.firstByName?.get(name);
  }

  /** The member of this name that is in the tree. */
  get(name: string): T | undefined {
    const first = this.first(name);
    if (!first?.deleted) return first;
    return this.hasRepeats() ? this.live().find((member) => member.name === name) : undefined;
  }

  live(): T[] {
    return this.all.filter((member) => !member.deleted);
  }

  hasRepeats(): boolean {
    return this.all.length > (this.firstByName?.size ?? 0);
  }
}

export function createDraftNode(
  parent: DraftNode | undefined,
  name: string,
  place: Place | undefined,
): DraftNode {
  const node: DraftNode = {
    name,
    parent,
    place,
    properties: new Members(),
    children: new Members(),
    labels: NONE,
    deleted: false,
    omitIfUnused: false,
  };
  return parent ? parent.children.add(node) : node;
}

export function addDraftProperty(
  node: DraftNode,
  name: string,
  value: Value,
  place: Place | undefined,
): DraftProperty {
  return node.properties.add({ name, value, place, labels: NONE, deleted: false });
}

export function plainValue(bytes: Uint8Array): Value {
  return { bytes, references: NONE, labels: NONE };
}

export function deleteProperty(property: DraftProperty): void {
  property.deleted = true;
  property.labels = NONE;
}

export function deleteNode(node: DraftNode): void {
  node.deleted = true;
  for (const label of node.labels) label.deleted = true;
  node.properties.all.forEach(deleteProperty);
  node.children.live().forEach(deleteNode);
}

/** The nodes that are in the tree, each parent before its children. */
export function liveNodes(root: DraftNode): DraftNode[] {
  const nodes: DraftNode[] = [];
  const visit = (node: DraftNode) => {
    if (node.deleted) return;
    nodes.push(node);
    node.children.all.forEach(visit);
  };
  visit(root);
  return nodes;
}
