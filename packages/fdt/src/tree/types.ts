import type { Place } from "@ub/diagnostics";

/** A whole devicetree: all that a blob holds. */
export interface Tree {
  readonly root: TreeNode;
  /** The memory that the operating system must leave alone. */
  readonly reservations: readonly Region[];
  /** The `reg` of the CPU that boots. */
  readonly bootCpu: number;
}

/** A node. Change it with functions such as `addNode`, `moveNode` and `setProperty`. */
export interface TreeNode {
  /** With its unit address, such as `serial@1000`. The root's is empty. */
  readonly name: string;
  /** The root has none. */
  readonly parent: TreeNode | undefined;
  /** By name, in the tree's order. */
  readonly properties: ReadonlyMap<string, Property>;
  /** By name, in the tree's order. */
  readonly children: ReadonlyMap<string, TreeNode>;
  /** The labels that the source gave it. A blob has none. */
  readonly labels: readonly string[];
  /** Where the source first defines it. */
  readonly place: Place | undefined;
}

/** A property of a node. A devicetree does not record the type of its value. */
export interface Property {
  readonly name: string;
  readonly value: Uint8Array;
  /** Where the source last sets it. */
  readonly place: Place | undefined;
  /** Where the source has references such as `<&uart>` in the value, in bytes, if it has any. */
  readonly phandleOffsets?: readonly number[];
}

/** A range of addresses. */
export interface Region {
  readonly address: bigint;
  readonly size: bigint;
}

/** A node as this package sees it while building or editing. */
export interface EditableNode extends TreeNode {
  parent: TreeNode | undefined;
  labels: readonly string[];
  readonly properties: Map<string, Property>;
  readonly children: Map<string, TreeNode>;
}
