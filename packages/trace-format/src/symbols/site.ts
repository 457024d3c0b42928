import { KIND_SHIFT, LAYOUTS } from "../dump/format";
import { callLists, type Dump } from "../dump/read";
import { readWords } from "../dump/words";
import { EventKind } from "../events/batch";
import { findSymbol, type SymbolTable } from "./table";

/** More text than this is no one image, and is not worth a table with an item for each site. */
const MAX_TEXT_BYTES = 64 << 20;

/** All that it takes to give an offset a name. */
export interface Placement {
  readonly dump: Dump;
  readonly symbols: SymbolTable;
  readonly textBase: bigint;
  /** Whether offsets are exact, as our recorder's are, and not rounded down to a site. */
  readonly exact: boolean;
}

export interface LocatedFunction {
  /** Whether the map has it. If not, its name is its address. */
  readonly known: boolean;
  readonly name: string;
  readonly address: bigint;
}

/** U-Boot rounds callers too, so one offset that is not on a site settles it. */
export function hasExactOffsets(dump: Dump): boolean {
  if (dump.packed) return true;
  const withinSite = siteBytesOf(dump) - 1;
  return callLists(dump).some((list) => {
    const words = readWords(dump, list, 0, 256);
    for (let at = 0; at < words.length; at += 3) {
      if (words[at + 2]! >>> KIND_SHIFT > EventKind.entry) continue;
      if ((words[at]! | words[at + 1]!) & withinSite) return true;
    }
    return false;
  });
}

/** The symbol at an exact offset, or else the last one that starts in the offset's site. */
export function locateFunction(placement: Placement, offset: number): LocatedFunction {
  const { dump, symbols, exact } = placement;
  const siteBytes = siteBytesOf(dump);
  const site = addressOf(placement, offset & -siteBytes);
  const address = exact ? addressOf(placement, offset) : site;
  let index = exact ? findSymbol(symbols, address, 1n) : -1;
  // Some maps keep the low bit of a Thumb function.
  if (index < 0 && exact) index = findSymbol(symbols, address, 2n);
  if (index < 0) index = findSymbol(symbols, site, BigInt(siteBytes));
  if (index < 0) return { known: false, name: hex(address), address };
  return { known: true, name: symbols.names[index]!, address: symbols.addresses[index]! };
}

/** The function that a call came from. Start-up code, or a place outside the text, tells nothing. */
export function locateCaller({ symbols, textBase }: Placement, offset: number): string | undefined {
  const index = findSymbol(symbols, textBase, BigInt((offset >>> 0) + 1));
  return index > 0 && index < symbols.names.length - 1 ? symbols.names[index] : undefined;
}

export function siteBytesOf(dump: Dump): number {
  return 1 << LAYOUTS[dump.format.layout].siteShift;
}

/** From the text base to the end of the last symbol's site. */
export function textBytesOf({ dump, symbols, textBase }: Placement): number {
  const last = Math.min(Number(symbols.addresses.at(-1)! - textBase), MAX_TEXT_BYTES);
  return last < 0 ? 0 : (last | (siteBytesOf(dump) - 1)) + 1;
}

export function hex(address: bigint | number): string {
  return `0x${address.toString(16)}`;
}

function addressOf({ textBase }: Placement, offset: number): bigint {
  return BigInt.asUintN(64, textBase + BigInt(offset >>> 0));
}
