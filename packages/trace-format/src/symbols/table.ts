import type { SymbolTable } from "@ub/symbols";

export type { SymbolTable };

/** The index of the last symbol that starts in the `size` bytes at `start`, or -1. */
export function findSymbol({ addresses }: SymbolTable, start: bigint, size: bigint): number {
  const end = start + size;
  let low = 0;
  for (let high = addresses.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (addresses[middle]! < end) low = middle + 1;
    else high = middle;
  }
  return low > 0 && addresses[low - 1]! >= start ? low - 1 : -1;
}
