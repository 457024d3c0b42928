import { KIND_SHIFT } from "../dump/format";
import { EventKind } from "../events/batch";
import { roleOf } from "../u-boot";
import { locateFunction, type Placement, siteBytesOf, textBytesOf } from "./site";

export const PAGE_BYTES = 4096;
const FEWEST_FUNCTIONS = 3;
const ENOUGH_FUNCTIONS = 64;
/** A fit proves nothing if one is more likely than this to come about by chance. */
const MAX_CHANCE = 0.01;

/** The leading records whose functions are close enough together to have one shift. */
export function leadingStretch(placement: Placement, words: Int32Array): Int32Array {
  const textBytes = textBytesOf(placement);
  let first: number | undefined;
  for (let at = 0; at < words.length; at += 3) {
    if (kindAt(words, at) > EventKind.entry) continue;
    first ??= words[at]!;
    if (Math.abs((words[at]! - first) | 0) >= textBytes) return words.subarray(0, at);
  }
  return words;
}

/** The offsets of the first few functions in some records. */
export function distinctFunctions(words: Int32Array): number[] {
  const offsets = new Set<number>();
  for (let at = 0; at < words.length && offsets.size < ENOUGH_FUNCTIONS; at += 3) {
    if (kindAt(words, at) <= EventKind.entry) offsets.add(words[at]!);
  }
  return [...offsets];
}

/**
 * The shift that ends at word `at`, if the records on either side of it are one call: the one that
 * ends relocation. Its function and its caller both move by that much, whatever the map says.
 */
export function shiftWithinCall(
  placement: Placement,
  words: Int32Array,
  at: number,
): number | undefined {
  if (at === 0 || at === words.length) return undefined;
  if (kindAt(words, at - 3) !== EventKind.entry || kindAt(words, at) !== EventKind.exit) {
    return undefined;
  }
  const shift = (words[at - 3]! - words[at]!) | 0;
  const isOneCall =
    ((words[at - 2]! - words[at + 1]!) | 0) === shift ||
    roleOf(locateFunction(placement, words[at]!).name) === "relocation";
  return isOneCall ? shift : undefined;
}

/** The only shift that puts each of these offsets on a function. Whole pages are tried first. */
export function shiftThatFits(
  placement: Placement,
  offsets: readonly number[],
): number | undefined {
  if (offsets.length < FEWEST_FUNCTIONS) return undefined;
  const { dump, symbols, textBase } = placement;
  const siteBytes = siteBytesOf(dump);
  const siteOf = (offset: number) => offset & -siteBytes;
  const starts = new Set(symbols.addresses.map((address) => siteOf(Number(address - textBase))));
  const fitting = [...starts]
    .map((start) => (siteOf(offsets[0]!) - start) | 0)
    .filter((shift) => offsets.every((offset) => starts.has(siteOf(offset - shift))));

  const density = (starts.size * siteBytes) / textBytesOf(placement);
  for (const step of [PAGE_BYTES, siteBytes]) {
    const found = fitting.filter((shift) => shift % step === 0);
    const chance = ((starts.size * siteBytes) / step) * density ** (offsets.length - 1);
    if (found.length === 1 && chance < MAX_CHANCE) return found[0];
  }
  return undefined;
}

function kindAt(words: Int32Array, at: number): number {
  return words[at + 2]! >>> KIND_SHIFT;
}
