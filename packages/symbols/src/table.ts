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

/** Takes over the arrays of `given`, since a copy of a map would be much to collect. */
export function buildSymbolTable(file: string, given: CodeSymbols): SymbolTable {
  const symbols = isInOrder(given.addresses) ? given : sortByAddress(given);
  const { addresses, sizes, types, names, frames } = symbols;
  let last = -1;
  for (let i = 0; i < names.length; i++) {
    const isNew = last < 0 || addresses[i] !== addresses[last];
    if (isNew) addresses[++last] = addresses[i]!;
    if (isNew || rank(symbols, i) < rank(symbols, last)) {
      names[last] = names[i]!;
      types[last] = types[i]!;
    }
    // A label has no size, and may share its address with a function that has one.
    if (isNew || sizes[i]! > sizes[last]!) sizes[last] = sizes[i]!;
    if (frames && (isNew || !frames[last])) frames[last] = frames[i];
  }
  for (const column of [addresses, sizes, names, frames ?? []]) column.splice(last + 1);
  const sources = frames && placeSources(frames);
  return {
    file,
    addresses,
    names,
    ...(sizes.some((size) => size > 0) && { sizes }),
    ...(sources && { sources }),
  };
}

/** Lower is better. A name with a dot is the compiler's alias for the one the programmer wrote. */
function rank({ names, types }: CodeSymbols, i: number): number {
  return (names[i]!.includes(".") ? 4 : 0) + "TtWw".indexOf(types[i]!);
}

function isInOrder(addresses: readonly bigint[]): boolean {
  return addresses.every((address, i) => i === 0 || address >= addresses[i - 1]!);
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
