import { formatCount } from "@ub/text";
import { isNumber } from "../decompile/conventions";
import type { ShownReference } from "../decompile/references";
import { formatHex, formatValue } from "../decompile/value";
import type { FoundReferences, ReferenceFinder } from "../references/finder";
import { pathOf } from "../tree/node";
import type { Property, TreeNode } from "../tree/types";
import { cellAt } from "../tree/values";

/** A longer value is shown by its start, its size and a checksum. */
const MAX_SHOWN_BYTES = 4096;

/** One tree's version of a property. */
export class Side {
  readonly found: FoundReferences;
  /** What each cell that is taken for a phandle refers to, as source writes it. */
  readonly references: Map<number, string | undefined> = new Map();

  constructor(
    private readonly finder: ReferenceFinder,
    private readonly node: TreeNode,
    readonly property: Property,
  ) {
    this.found = finder.find(node, property);
    for (const { offset, label } of this.found.cells) {
      this.references.set(offset, label === undefined ? this.targetAt(offset) : `&${label}`);
    }
  }

  /** The node whose phandle a cell would be. */
  targetAt(offset: number): string | undefined {
    const target = this.finder.byPhandle.get(cellAt(this.property.value, offset));
    return target && `&{${pathOf(target)}}`;
  }

  /** Whether a cell that nothing marks may be a phandle all the same. */
  mayRefer(offset: number): boolean {
    const { name, value, place } = this.property;
    const target = this.finder.byPhandle.get(cellAt(value, offset));
    if (!target || this.found.isComplete || isNumber(name)) return false;
    // Source cannot know a number that its compiler chooses.
    return !place || !target.place || target.properties.get("phandle")?.place !== undefined;
  }

  format(): string {
    const { value } = this.property;
    if (value.length > MAX_SHOWN_BYTES && this.references.size === 0) {
      const start = formatHex(value.subarray(0, 16));
      return `[${start} /* ${formatCount(value.length)} bytes, FNV-1a ${checksum(value)} */]`;
    }
    const shown = Array.from(
      this.references,
      ([offset, text]): ShownReference => ({ offset, text }),
    );
    shown.sort((a, b) => a.offset - b.offset);
    return [...formatValue(this.node, this.property, shown)].join(", ");
  }
}

/**
 * Compares two values, and adds to each side the references that the other reveals. `assumed` means
 * that they are the same if cells of unknown type, which lead to one path, are phandles.
 */
export function compareValues(a: Side, b: Side, assume: boolean): "same" | "assumed" | "changed" {
  const [first, second] = [a.property.value, b.property.value];
  if (first.length !== second.length) return "changed";
  const isAssumed = assume && assumeReferences(a, b);
  let isSame = true;
  for (let at = 0; at < first.length; at++) {
    if (!a.references.has(at) && !b.references.has(at)) {
      isSame &&= first[at] === second[at];
      continue;
    }
    for (const side of [a, b].filter(({ references }) => !references.has(at))) {
      side.references.set(at, side.mayRefer(at) ? side.targetAt(at) : undefined);
    }
    const [one, other] = [a.references.get(at), b.references.get(at)];
    isSame &&= one === other && (one !== undefined || cellAt(first, at) === cellAt(second, at));
    at += 3;
  }
  return !isSame ? "changed" : isAssumed ? "assumed" : "same";
}

/** Takes for phandles the cells that differ and yet lead to one path. Returns whether there are any. */
function assumeReferences(a: Side, b: Side): boolean {
  const [first, second] = [a.property.value, b.property.value];
  if (first.length % 4 !== 0) return false;
  const offsets: number[] = [];
  for (let at = 0; at < first.length; at += 4) {
    if (cellAt(first, at) === cellAt(second, at)) continue;
    if (a.references.has(at) || b.references.has(at)) continue;
    if (a.mayRefer(at) && b.mayRefer(at) && a.targetAt(at) === b.targetAt(at)) offsets.push(at);
  }
  for (const at of offsets) for (const side of [a, b]) side.references.set(at, side.targetAt(at));
  return offsets.length > 0;
}

function checksum(bytes: Uint8Array): string {
  let hash = 0x811c9dc5;
  for (const byte of bytes) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}
