import { cellCounts, readReg } from "./reg";
import type { Region, TreeNode } from "./types";
import { joinCells, readBytes, stringsOf, wrongValue } from "./values";

/** An address on a bus. PCI and ISA have several spaces, told apart by flags in the first cell. */
interface BusAddress {
  readonly space: bigint;
  readonly offset: bigint;
}

/**
 * A node's `reg` as the CPU sees it, through the `ranges` of each bus above. An entry that they do
 * not map, such as an address on I2C, is `undefined`.
 */
export function translateReg(node: TreeNode): (Region | undefined)[] | undefined {
  return readReg(node)?.map(({ address, size }) => {
    let at: bigint | undefined = address;
    for (let bus = node.parent; bus?.parent && at !== undefined; bus = bus.parent) {
      at = toParentBus(bus, bus.parent, at);
    }
    return at === undefined ? undefined : { address: at, size };
  });
}

function toParentBus(bus: TreeNode, parent: TreeNode, address: bigint): bigint | undefined {
  const ranges = readBytes(bus, "ranges");
  if (ranges === undefined) return undefined;
  const wanted = splitAddress(bus, address);
  if (ranges.length === 0) return kindOf(bus) === kindOf(parent) ? address : wanted.offset;

  const [childCells, sizeCells] = cellCounts(bus);
  const [parentCells] = cellCounts(parent);
  const stride = 4 * (childCells + parentCells + sizeCells);
  if (ranges.length % stride !== 0) {
    wrongValue(bus, "ranges", `entries of ${childCells} + ${parentCells} + ${sizeCells} cells`);
  }
  for (let at = 0; at < ranges.length; at += stride) {
    const start = splitAddress(bus, joinCells(ranges, at, childCells));
    const size = joinCells(ranges, at + 4 * (childCells + parentCells), sizeCells);
    const distance = wanted.offset - start.offset;
    if (start.space === wanted.space && distance >= 0n && distance < size) {
      return joinCells(ranges, at + 4 * childCells, parentCells) + distance;
    }
  }
  return undefined;
}

function splitAddress(bus: TreeNode, address: bigint): BusAddress {
  switch (kindOf(bus)) {
    case "pci": {
      // The codes 2 and 3 are both memory, with addresses of 32 and of 64 bits.
      const code = (address >> 88n) & 3n;
      return { space: code === 3n ? 2n : code, offset: BigInt.asUintN(64, address) };
    }
    case "isa":
      return { space: (address >> 32n) & 1n, offset: BigInt.asUintN(32, address) };
    default:
      return { space: 0n, offset: address };
  }
}

function kindOf(bus: TreeNode): "pci" | "isa" | "plain" {
  const [addressCells] = cellCounts(bus);
  const [type = bus.name.split("@")[0]] = stringsOf(bus, "device_type");
  if (addressCells === 3 && /^pci(ex?)?$/.test(type!)) return "pci";
  return addressCells === 2 && type === "isa" ? "isa" : "plain";
}
