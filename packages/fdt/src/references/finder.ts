import { type Fixup, groupFixups, readFixups } from "../overlay/tables";
import { indexPhandles, isPhandleName } from "../tree/find";
import type { Property, TreeNode } from "../tree/types";
import { cellAt } from "../tree/values";
import { listLayoutOf, NESTING_LISTS } from "./layouts";
import { splitList } from "./targets";

/** A cell that is known to be a phandle. */
export interface ReferenceCell {
  readonly offset: number;
  /** None for an empty slot, a node that the tree lacks, or a label. */
  readonly node: TreeNode | undefined;
  /** In an overlay, the label of the base tree that it stands for. */
  readonly label?: string | undefined;
}

export interface FoundReferences {
  /** In the order of the value. */
  readonly cells: readonly ReferenceCell[];
  /** Whether no other cell of the value is a phandle. */
  readonly isComplete: boolean;
}

const UNKNOWN: FoundReferences = { cells: [], isComplete: false };

/** Tells which cells of a tree are phandles: by its source, its fixups, or a property's name. */
export class ReferenceFinder {
  readonly byPhandle: ReadonlyMap<number, TreeNode>;
  private readonly fixups: ReadonlyMap<TreeNode, ReadonlyMap<string, readonly Fixup[]>>;

  constructor(root: TreeNode) {
    this.byPhandle = indexPhandles(root);
    this.fixups = groupFixups(readFixups(root).fixups);
  }

  find(node: TreeNode, property: Property): FoundReferences {
    if (isPhandleName(property.name)) return UNKNOWN;
    const recorded = this.recorded(node, property);
    const listed = this.listed(node, property);
    if (recorded.length === 0) return listed;
    // A list's own layout also finds its empty slots.
    const filled = listed.cells.filter((cell) => cell.node);
    const agree =
      listed.isComplete &&
      filled.length === recorded.length &&
      filled.every(({ offset }, i) => offset === recorded[i]!.offset);
    return agree ? listed : { cells: recorded, isComplete: true };
  }

  /** The cells that fixups or the source mark. */
  recorded(node: TreeNode, { name, value, phandleOffsets = [] }: Property): ReferenceCell[] {
    const marks: readonly { offset: number; label?: string }[] =
      this.fixups.get(node)?.get(name) ?? phandleOffsets.map((offset) => ({ offset }));
    return marks
      .filter(({ offset }, i) => i === 0 || offset >= marks[i - 1]!.offset + 4)
      .map(({ offset, label }) => {
        const target = label === undefined ? this.byPhandle.get(cellAt(value, offset)) : undefined;
        return { offset, node: target, label };
      });
  }

  private listed(node: TreeNode, { name, value }: Property): FoundReferences {
    const layout = listLayoutOf(node, name);
    if (!layout) return UNKNOWN;
    const { targets, problem } = splitList(value, layout, this.byPhandle);
    if (!problem) return { cells: targets, isComplete: !NESTING_LISTS.includes(name) };
    // A trimmed tree lacks targets. Any other problem means that the name may be misleading.
    const isTrimmed = problem.kind === "no-target";
    return isTrimmed ? { cells: [...targets, problem.entry!], isComplete: false } : UNKNOWN;
  }
}
