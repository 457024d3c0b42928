import type { TreeNode } from "../tree/types";
import { cellAt, splitStrings } from "../tree/values";

// The nodes in which an overlay records where its phandles lie.

export const SYMBOLS = "__symbols__";
export const FIXUPS = "__fixups__";
export const LOCAL_FIXUPS = "__local_fixups__";
/** The child of a fragment that is merged into the fragment's target. */
export const CONTENT = "__overlay__";

/** A cell that is patched when the overlay is applied. */
export interface Fixup {
  readonly node: TreeNode;
  readonly property: string;
  readonly offset: number;
  /** The label of the base tree that it stands for. A phandle of the overlay's own has none. */
  readonly label?: string;
}

/** An entry of a table that names no cell of the overlay. */
export interface Flaw {
  readonly table: TreeNode;
  readonly property: string | undefined;
  readonly message: string;
}

export interface Fixups {
  /** Those of `/__fixups__`, then those of `/__local_fixups__`, each in the table's order. */
  readonly fixups: Fixup[];
  readonly flaws: Flaw[];
}

export function isOverlay(root: TreeNode): boolean {
  return root.children.has(FIXUPS) || root.children.has(LOCAL_FIXUPS) || hasFragments(root);
}

export function hasFragments(root: TreeNode): boolean {
  return [...root.children.values()].some((child) => child.children.has(CONTENT));
}

export function readFixups(root: TreeNode): Fixups {
  const found: Fixups = { fixups: [], flaws: [] };
  const external = root.children.get(FIXUPS);
  if (external) readExternal(root, external, found);
  const local = root.children.get(LOCAL_FIXUPS);
  if (local) readLocal(root, local, found);
  return found;
}

/** Each property is a label, and each of its strings is `path:property:offset`. */
function readExternal(root: TreeNode, table: TreeNode, { fixups, flaws }: Fixups): void {
  for (const { name: label, value } of table.properties.values()) {
    const uses = splitStrings(value) ?? [];
    if (uses.length === 0) flaws.push({ table, property: label, message: "this is not text" });
    for (const use of uses) {
      const [, path, property = "", digits] = /^(\/[^:]*):([^:]+):(\d+)$/.exec(use) ?? [];
      const node = path === undefined ? undefined : nodeAt(root, path);
      const offset = Number(digits);
      if (node && hasCell(node, property, offset)) fixups.push({ node, property, offset, label });
      else flaws.push({ table, property: label, message: `'${use}' is not a cell of the overlay` });
    }
  }
}

/** The table mirrors the overlay's nodes, and each of its properties lists offsets. */
function readLocal(node: TreeNode, table: TreeNode, found: Fixups): void {
  for (const { name: property, value } of table.properties.values()) {
    for (let at = 0; at < value.length; at += 4) {
      const offset = cellAt(value, at);
      if (at + 4 > value.length || !hasCell(node, property, offset)) {
        found.flaws.push({ table, property, message: "this does not list cells of the overlay" });
        break;
      }
      found.fixups.push({ node, property, offset });
    }
  }
  for (const mirror of table.children.values()) {
    const child = node.children.get(mirror.name);
    const message = "the overlay has no such node";
    if (child) readLocal(child, mirror, found);
    else found.flaws.push({ table: mirror, property: undefined, message });
  }
}

function nodeAt(root: TreeNode, path: string): TreeNode | undefined {
  const names = path.split("/").filter(Boolean);
  return names.reduce<TreeNode | undefined>((node, name) => node?.children.get(name), root);
}

function hasCell(node: TreeNode, property: string, offset: number): boolean {
  return offset + 4 <= (node.properties.get(property)?.value.length ?? 0);
}

/** The fixups by node and property: each cell once, in the order of the value. */
export function groupFixups(fixups: readonly Fixup[]): Map<TreeNode, Map<string, Fixup[]>> {
  const nodes = new Map<TreeNode, Map<string, Fixup[]>>();
  for (const fixup of [...fixups].sort((a, b) => a.offset - b.offset)) {
    const properties = nodes.get(fixup.node) ?? new Map<string, Fixup[]>();
    const cells = properties.get(fixup.property) ?? [];
    if (cells.at(-1)?.offset !== fixup.offset) cells.push(fixup);
    nodes.set(fixup.node, properties.set(fixup.property, cells));
  }
  return nodes;
}
