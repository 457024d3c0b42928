import { nearestNames } from "@ub/text";
import { MAX_LABELS, tooManyLabels } from "../limits";
import { type DraftNode, type Label, liveNodes, type Reference } from "./draft";
import type { Problems } from "./problems";

/** Finds the node that a reference means, in the tree as it stands. */
export class LabelIndex {
  /** Every node that has had each label. Two may share one, if one is deleted before the end. */
  private readonly holders = new Map<string, DraftNode[]>();

  constructor(
    private readonly root: DraftNode,
    private readonly problems: Problems,
  ) {}

  /** A new label goes in front of the others, which gives `__symbols__` the order of dtc's. */
  add(node: DraftNode, label: Label): void {
    const known = node.labels.find(({ name }) => name === label.name);
    if (known) {
      known.deleted = false;
      return;
    }
    if (node.labels.length === MAX_LABELS) tooManyLabels(label.place);
    node.labels = [label, ...node.labels];
    const holders = this.holders.get(label.name);
    if (holders) holders.push(node);
    else this.holders.set(label.name, [node]);
  }

  find(target: string): DraftNode | undefined {
    if (!target.includes("/")) return this.findLabel(target);
    const [label, ...names] = target.split("/");
    let node = label ? this.findLabel(label) : this.root;
    for (const name of names) if (name !== "") node = node?.children.get(name);
    return node;
  }

  /** As `find`, but a missing node is reported. */
  require({ target, place }: Reference): DraftNode | undefined {
    const node = this.find(target);
    if (node) return node;
    this.problems.error({
      code: "unknown-reference",
      place,
      message: `no node has the ${target.includes("/") ? "path" : "label"} '${target}'`,
      fix: this.advice(target),
    });
    return undefined;
  }

  private findLabel(name: string): DraftNode | undefined {
    const holders = this.holders.get(name) ?? [];
    if (holders.length === 1) return hasLabel(holders[0]!, name) ? holders[0] : undefined;
    const isHolder = (node: DraftNode) => hasLabel(node, name);
    const nodes = holders.filter(isHolder);
    return nodes.length > 1 ? liveNodes(this.root).find(isHolder) : nodes[0];
  }

  private advice(target: string): string {
    if (target.includes("/")) return "give each name in full, with its unit address";
    if (this.holders.has(target)) return "its node was deleted, so remove this reference too";
    const [nearest] = nearestNames(target, this.holders.keys(), 1);
    return nearest ? `did you mean '${nearest}'?` : "define it, or include the file that does";
  }
}

function hasLabel({ labels }: DraftNode, name: string): boolean {
  for (let i = 0; i < labels.length; i++) if (labels[i]!.name === name) return !labels[i]!.deleted;
  return false;
}
