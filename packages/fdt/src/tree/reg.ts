import type { Region, TreeNode } from "./types";
import { joinCells, readBytes, readU32, wrongValue } from "./values";

/** libfdt's limit, which PCI's three-cell addresses are within. */
const MAX_CELLS = 4;

/**
 * A node's `reg`, split by its parent's `#address-cells` and `#size-cells`. Where those are absent
 * they are 2 and 1, as the specification says. The addresses are those of the parent's bus.
 */
export function readReg(node: TreeNode): Region[] | undefined {
  const value = readBytes(node, "reg");
  if (value === undefined) return undefined;
  const [addressCells, sizeCells] = cellCounts(node.parent);
  const stride = 4 * (addressCells + sizeCells);
  if (value.length > 0 && value.length % stride !== 0) {
    wrongValue(node, "reg", `entries of ${addressCells} address and ${sizeCells} size cells`);
  }
  const regions: Region[] = [];
  for (let at = 0; at < value.length; at += stride) {
    const address = joinCells(value, at, addressCells);
    regions.push({ address, size: joinCells(value, at + 4 * addressCells, sizeCells) });
  }
  return regions;
}

/** The cells in an address and in a size on a bus. */
export function cellCounts(bus: TreeNode | undefined): [address: number, size: number] {
  return [cellCount(bus, "#address-cells") ?? 2, cellCount(bus, "#size-cells") ?? 1];
}

function cellCount(bus: TreeNode | undefined, name: string): number | undefined {
  if (bus === undefined) return undefined;
  const count = readU32(bus, name);
  if (count !== undefined && count > MAX_CELLS) {
    wrongValue(bus, name, `at most ${MAX_CELLS}`, String(count));
  }
  return count;
}
