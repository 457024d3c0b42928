/** So many addresses in hexadecimal all lack a letter less than once in 100,000 builds. */
const ENOUGH_ADDRESSES = 16;

/**
 * `nm -t d` and `nm -t o` do not mark their numbers, so only the digits tell. Gives the prefix with
 * which `BigInt` reads them. A map that is too short to tell is taken as hexadecimal.
 */
export function findRadixPrefix(
  lines: readonly { readonly address: string; readonly size: string | undefined }[],
): "0x" | "0o" | "" {
  const anyHas = (digit: RegExp) =>
    lines.some(({ address, size = "" }) => digit.test(address + size));
  if (anyHas(/[a-f]/i)) return "0x";
  const addresses = [...new Set(lines.map(({ address }) => address))];
  if (addresses.length < ENOUGH_ADDRESSES) return "0x";
  // Round numbers, as in a map that was typed, lack letters in any radix.
  const allEndIn = (zeros: string) => addresses.every((address) => address.endsWith(zeros));
  if (anyHas(/[89]/)) return allEndIn("0") ? "0x" : "";
  return allEndIn("00") ? "0x" : "0o";
}
