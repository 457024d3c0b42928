/** So many addresses in hexadecimal all lack a letter less than once in 100,000 builds. */
const ENOUGH_ADDRESSES = 16;

/** The numbers on one line, as they are written. */
export interface Numbers {
  readonly address: string;
  readonly size: string;
}

/**
 * `nm -t d` and `nm -t o` do not mark their numbers, so only the digits tell. Gives the prefix with
 * which `BigInt` reads them. A map that is too short to tell is taken as hexadecimal.
 */
export function findRadixPrefix(lines: Iterable<Numbers>): "0x" | "0o" | "" {
  const addresses = new Set<string>();
  let isOctal = true;
  for (const { address, size } of lines) {
    if (/[a-f]/i.test(address + size)) return "0x";
    if (/[89]/.test(address + size)) isOctal = false;
    addresses.add(address);
  }
  if (addresses.size < ENOUGH_ADDRESSES) return "0x";
  // Round numbers, as in a map that was typed, lack letters in any radix.
  const allEndIn = (zeros: string) => [...addresses].every((address) => address.endsWith(zeros));
  if (!isOctal) return allEndIn("0") ? "0x" : "";
  return allEndIn("00") ? "0x" : "0o";
}
