import { placeSources, type SourceFrame, type SourcePlace } from "./sources";

/** A build's functions in order of address, with one name for each address. */
export interface SymbolTable {
  readonly file: string;
  readonly addresses: readonly bigint[];
  readonly names: readonly string[];
  /** In bytes, and 0 for a symbol that has none. Absent if the file gives no size at all. */
  readonly sizes?: readonly number[] | undefined;
  /** Where each is defined. `nm -l` tells that, and `addSources` finds it for an ELF file. */
  readonly sources?: readonly (SourcePlace | undefined)[] | undefined;
}

/** Code symbols in file order, as parallel arrays. A type is `nm`'s letter. */
export interface CodeSymbols {
  readonly addresses: bigint[];
  readonly sizes: number[];
  readonly types: string[];
  readonly names: string[];
  readonly frames?: (SourceFrame | undefined)[] | undefined;
}

export function buildSymbolTable(file: string, symbols: CodeSymbols): SymbolTable {
  const table = { file, addresses: [] as bigint[], names: [] as string[] };
  const sizes: number[] = [];
  const frames: (SourceFrame | undefined)[] = [];
  const { addresses, names } = symbols;
  let chosen = 0;
  for (let i = 0; i < names.length; i++) {
    if (i === 0 || addresses[i]! > addresses[i - 1]!) {
      chosen = i;
      table.addresses.push(addresses[i]!);
      table.names.push(names[i]!);
      sizes.push(0);
    } else if (addresses[i] !== addresses[i - 1]) {
      // A System.map is in order already, so sorting is left until it proves to be needed.
      return buildSymbolTable(file, sortByAddress(symbols));
    } else if (rank(symbols, i) < rank(symbols, chosen)) {
      chosen = i;
      table.names[table.names.length - 1] = names[i]!;
    }
    // A label has no size, and may share its address with a function that has one.
    const last = sizes.length - 1;
    if (symbols.sizes[i]! > sizes[last]!) sizes[last] = symbols.sizes[i]!;
    if (symbols.frames) frames[last] ??= symbols.frames[i];
  }
  const sources = placeSources(frames);
  return {
    ...table,
    ...(sizes.some((size) => size > 0) && { sizes }),
    ...(sources && { sources }),
  };
}

/** Lower is better. A name with a dot is the compiler's alias for the one the programmer wrote. */
function rank({ names, types }: CodeSymbols, i: number): number {
  return (names[i]!.includes(".") ? 4 : 0) + "TtWw".indexOf(types[i]!);
}

function sortByAddress({ addresses, sizes, types, names, frames }: CodeSymbols): CodeSymbols {
  const order = [...names.keys()].sort((a, b) => Number(addresses[a]! - addresses[b]!));
  const inOrder = <T>(items: T[]) => order.map((i) => items[i]!);
  return {
    addresses: inOrder(addresses),
    sizes: inOrder(sizes),
    types: inOrder(types),
    names: inOrder(names),
    frames: frames && inOrder(frames),
  };
}

/** Assemblers mark code and data (`$t`, `$d`, `$x.1`) and local labels (`.L5`) with symbols. */
export function isMarker(name: string): boolean {
  return (name[0] === "$" || name[0] === ".") && /^(\$[adtx](\.|rv|$)|\.L)/.test(name);
}
