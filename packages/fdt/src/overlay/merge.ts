import type { Diagnostic } from "@ub/diagnostics";
import { MAX_DEPTH, tooDeep } from "../limits";
import { indexPhandles, isPhandleName, phandleOf } from "../tree/find";
import { createNode, depthOf, pathOf, placeOf } from "../tree/node";
import type { EditableNode, TreeNode } from "../tree/types";

/** Merges an overlay's nodes into a tree, once their phandles cannot clash with the tree's. */
export class Merger {
  /** Also has the phandle of each overlay's node that was merged into a node with its own. */
  readonly byPhandle: Map<number, TreeNode>;
  /** The phandles that nodes kept, although the overlay gave them others. */
  readonly kept: Set<number> = new Set();
  /** How many properties and children each node had before it was first merged into. */
  private readonly sizes = new Map<TreeNode, readonly [properties: number, children: number]>();
  private readonly namesakes = new Map<TreeNode, Map<string, TreeNode>>();

  constructor(
    root: TreeNode,
    private readonly warn: (warning: Omit<Diagnostic, "severity">) => void,
  ) {
    this.byPhandle = indexPhandles(root);
  }

  merge(from: TreeNode, into: TreeNode, depth: number = depthOf(into)): void {
    if (depth > MAX_DEPTH) tooDeep(placeOf(from));
    const node = into as EditableNode;
    if (!this.sizes.has(node)) this.sizes.set(node, [node.properties.size, node.children.size]);
    // The base may refer to a node that has a phandle, so that one stays.
    const old = phandleOf(node);
    for (const [name, property] of from.properties) {
      if (old === undefined || !isPhandleName(name)) node.properties.set(name, property);
    }
    const phandle = phandleOf(from);
    if (phandle !== undefined) this.byPhandle.set(phandle, node);
    if (phandle !== undefined && old !== undefined) this.kept.add(old);
    node.labels = [...new Set([...node.labels, ...from.labels])];
    for (const child of from.children.values()) {
      this.merge(child, node.children.get(child.name) ?? this.childFor(child, node), depth + 1);
    }
  }

  /** libfdt puts each new property and node before the others, and drivers bind in that order. */
  finish(): void {
    for (const [node, [properties, children]] of this.sizes) {
      putNewestFirst((node as EditableNode).properties, properties);
      putNewestFirst((node as EditableNode).children, children);
    }
  }

  /** To libfdt, a name with no unit address means the first child that has one. */
  private childFor(from: TreeNode, parent: TreeNode): TreeNode {
    const namesakes = this.namesakesIn(parent);
    const namesake = namesakes.get(from.name);
    if (namesake) {
      this.warn({
        code: "overlay-name-merged",
        place: placeOf(from),
        message: `'${from.name}' has no unit address, so it is merged into ${pathOf(namesake)}, as U-Boot does`,
        fix: `write '${namesake.name}' if that is meant, or else give the node another name`,
      });
      return namesake;
    }
    const child = createNode(parent, from.name, from.place);
    namesakes.set(baseNameOf(child), child);
    return child;
  }

  private namesakesIn(parent: TreeNode): Map<string, TreeNode> {
    let namesakes = this.namesakes.get(parent);
    if (!namesakes) {
      const children = [...parent.children.values()].reverse();
      namesakes = new Map(children.map((child) => [baseNameOf(child), child]));
      this.namesakes.set(parent, namesakes);
    }
    return namesakes;
  }
}

function baseNameOf({ name }: TreeNode): string {
  return name.split("@")[0]!;
}

function putNewestFirst<T>(members: Map<string, T>, oldCount: number): void {
  if (members.size === oldCount) return;
  const old = [...members];
  const added = old.splice(oldCount).reverse();
  members.clear();
  for (const [name, member] of added.concat(old)) members.set(name, member);
}
