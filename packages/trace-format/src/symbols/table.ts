/** A build's functions in order of address, with one name for each address. */
export interface SymbolTable {
  readonly file: string;
  readonly addresses: BigUint64Array;
  readonly names: readonly string[];
}

/** Code symbols in file order, as parallel arrays. A type is `nm`'s letter. */
export interface CodeSymbols {
  readonly addresses: bigint[];
  readonly types: string[];
  readonly names: string[];
}

export function buildSymbolTable(file: string, symbols: CodeSymbols): SymbolTable {
  const { addresses, types, names } = symbols;
  // A name with a dot is the compiler's alias for the one that the programmer wrote.
  const rank = (i: number) => (names[i]!.includes(".") ? 4 : 0) + "TtWw".indexOf(types[i]!);
  const order = names.map((_, i) => i);
  order.sort((a, b) => {
    if (addresses[a] === addresses[b]) return rank(a) - rank(b);
    return addresses[a]! < addresses[b]! ? -1 : 1;
  });
  const kept = order.filter((i, at) => at === 0 || addresses[i] !== addresses[order[at - 1]!]);
  return {
    file,
    addresses: new BigUint64Array(kept.map((i) => addresses[i]!)),
    names: kept.map((i) => names[i]!),
  };
}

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

/** Assemblers mark code and data (`$t`, `$d`, `$x.1`) and local labels (`.L5`) with symbols. */
export function isMarker(name: string): boolean {
  return /^(\$[adtx](\.|rv|$)|\.L)/.test(name);
}
