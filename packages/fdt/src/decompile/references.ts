import { type ReferenceCell, ReferenceFinder } from "../references/finder";
import { isLabel } from "../source/names";
import { descend, indexLabels } from "../tree/find";
import { pathOf } from "../tree/node";
import type { Property, Tree, TreeNode } from "../tree/types";
import { splitStrings } from "../tree/values";

/** A phandle in a value, as it is written. An empty slot, or one with no target, has no text. */
export interface ShownReference {
  readonly offset: number;
  readonly text: string | undefined;
}

/** How decompiled source names the nodes of a tree. */
export class References {
  readonly finder: ReferenceFinder;
  readonly labels: Map<TreeNode, string[]> = new Map();

  constructor(private readonly tree: Tree) {
    this.finder = new ReferenceFinder(tree.root);
    for (const [label, node] of indexLabels(tree)) {
      // The root is written `/`, which cannot take a label.
      if (!node.parent || !isLabel(label)) continue;
      if (!this.labels.has(node)) this.labels.set(node, []);
      this.labels.get(node)!.push(label);
    }
  }

  /** Every phandle stays in the source as a property, so a reference compiles to the same number. */
  show({ offset, node, label }: ReferenceCell): ShownReference {
    const name = label ?? (node && (this.labels.get(node)?.[0] ?? `{${pathOf(node)}}`));
    return { offset, text: name && `&${name}` };
  }

  /** `&label`, for an alias or a property of `/chosen` that is the very path of a labelled node. */
  showPath(holder: TreeNode, { value }: Property): string | undefined {
    const { root } = this.tree;
    if (holder.parent !== root || !["aliases", "chosen"].includes(holder.name)) return undefined;
    const [path, extra] = splitStrings(value) ?? [];
    const node = path?.startsWith("/") && extra === undefined && descend(root, path.split("/"));
    const label = node && pathOf(node) === path && this.labels.get(node)?.[0];
    return label ? `&${label}` : undefined;
  }
}
