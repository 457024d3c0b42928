import { isPhandle } from "../tree/find";
import { joinNames } from "../tree/node";
import { cellAt } from "../tree/values";
import { BytePool } from "./byte-pool";
import { addDraftProperty, type DraftNode, type DraftProperty, plainValue } from "./draft";
import type { LabelIndex } from "./labels";
import type { Problems } from "./problems";

/** Numbers nodes as dtc does: from 1, as they are first referred to, around the numbers in use. */
export class Phandles {
  private readonly numbers = new Map<DraftNode, number>();
  private readonly owners = new Map<number, DraftNode>();
  private readonly pool = new BytePool();
  private next = 1;

  constructor(
    private readonly labels: LabelIndex,
    private readonly problems: Problems,
  ) {}

  /** Takes note of the phandle that the source gives a node, if it does. */
  claim(node: DraftNode): void {
    this.claimBy(node, "phandle");
    this.claimBy(node, "linux,phandle");
  }

  /** A node's phandle. One that has none gets it now. */
  of(node: DraftNode): number {
    const known = this.numbers.get(node);
    if (known !== undefined) return known;
    while (this.owners.get(this.next)?.deleted === false) this.next++;
    this.assign(node, this.next);
    if (!node.properties.get("phandle")) {
      this.pool.addCell(this.next);
      addDraftProperty(node, "phandle", plainValue(this.pool.finish()), undefined);
    }
    return this.next;
  }

  private claimBy(node: DraftNode, name: string): void {
    const property = node.properties.get(name);
    const problem = property && this.claimProperty(node, property);
    if (!problem) return;
    this.problems.error({
      code: "bad-phandle",
      place: { ...property.place, node: joinNames(node), property: name },
      message: problem,
      fix: "remove the property and refer to the node by a label, or give it a number of its own",
    });
  }

  /** Returns what is wrong with the property, if anything. */
  private claimProperty(node: DraftNode, { value }: DraftProperty): string | undefined {
    if (value.bytes.length !== 4 || value.references.some(({ kind }) => kind === "path")) {
      return "a phandle must be one cell";
    }
    const [reference] = value.references;
    if (reference) {
      // `phandle = <&self>` asks for a number without choosing one.
      const isSelf = this.labels.find(reference.target) === node;
      return isSelf ? undefined : "this phandle refers to another node";
    }
    const number = cellAt(value.bytes, 0);
    if (!isPhandle(number)) return "a phandle cannot be 0 or 0xffffffff";
    if ((this.numbers.get(node) ?? number) !== number) return "this differs from 'phandle'";
    const owner = this.owners.get(number) ?? node;
    if (owner !== node) return `${joinNames(owner)} already has the phandle ${number}`;
    this.assign(node, number);
    return undefined;
  }

  private assign(node: DraftNode, number: number): void {
    this.numbers.set(node, number);
    this.owners.set(number, node);
  }
}
