/** A build's functions in order of address, with one name for each address. */
export interface SymbolTable {
  readonly file: string;
  readonly addresses: readonly bigint[];
  readonly names: readonly string[];
}

/** Code symbols in file order, as parallel arrays. A type is `nm`'s letter. */
export interface CodeSymbols {
  readonly addresses: bigint[];
  readonly types: string[];
  readonly names: string[];
}

export function buildSymbolTable(file: string, symbols: CodeSymbols): SymbolTable {
  const table = { file, addresses: [] as bigint[], names: [] as string[] };
  const { addresses, names } = symbols;
  let chosen = 0;
  for (let i = 0; i < names.length; i++) {
    if (i === 0 || addresses[i]! > addresses[i - 1]!) {
      chosen = i;
      table.addresses.push(addresses[i]!);
      table.names.push(names[i]!);
    } else if (addresses[i] !== addresses[i - 1]) {
      // A System.map is in order already, so sorting is left until it proves to be needed.
      return buildSymbolTable(file, sortByAddress(symbols));
    } else if (rank(symbols, i) < rank(symbols, chosen)) {
      chosen = i;
      table.names[table.names.length - 1] = names[i]!;
    }
  }
  return table;
}

/** Lower is better. A name with a dot is the compiler's alias for the one the programmer wrote. */
function rank({ names, types }: CodeSymbols, i: number): number {
  return (names[i]!.includes(".") ? 4 : 0) + "TtWw".indexOf(types[i]!);
}

function sortByAddress({ addresses, types, names }: CodeSymbols): CodeSymbols {
  const order = [...names.keys()].sort((a, b) => Number(addresses[a]! - addresses[b]!));
  const inOrder = <T>(items: T[]) => order.map((i) => items[i]!);
  return { addresses: inOrder(addresses), types: inOrder(types), names: inOrder(names) };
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
  return (name[0] === "$" || name[0] === ".") && /^(\$[adtx](\.|rv|$)|\.L)/.test(name);
}
