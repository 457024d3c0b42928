import { LAYOUTS } from "../dump/format";
import type { Dump } from "../dump/read";
import { findSymbol, type SymbolTable } from "./table";

/** All that it takes to give an offset a name. */
export interface Placement {
  readonly dump: Dump;
  readonly symbols: SymbolTable;
  readonly textBase: bigint;
}

export interface LocatedFunction {
  /** Whether the map has it. If not, its name is the address of its site. */
  readonly known: boolean;
  readonly name: string;
  readonly address: bigint;
}

/** A record has only the site of its function, which is the last symbol that starts in that site. */
export function locateFunction(placement: Placement, offset: number): LocatedFunction {
  const { dump, symbols, textBase } = placement;
  const siteBytes = 1 << LAYOUTS[dump.format.layout].siteShift;
  const start = BigInt.asUintN(64, textBase + BigInt((offset & -siteBytes) >>> 0));
  const index = findSymbol(symbols, start, BigInt(siteBytes));
  if (index < 0) return { known: false, name: hex(start), address: start };
  return { known: true, name: symbols.names[index]!, address: symbols.addresses[index]! };
}

export function hex(address: bigint): string {
  return `0x${address.toString(16)}`;
}
