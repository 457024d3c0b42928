import { readBytes, type TreeNode } from "@ub/fdt";

// The typed readers of @ub/fdt throw at the first odd value. The passes collect problems instead,
// so these readers answer `undefined`.

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** The NUL-ended UTF-8 strings that make up a value, if that is what it is. */
export function decodeStrings(value: Uint8Array): string[] | undefined {
  if (value.length === 0) return [];
  if (value.at(-1) !== 0) return undefined;
  try {
    return utf8.decode(value.subarray(0, -1)).split("\0");
  } catch {
    return undefined;
  }
}

/** The big-endian numbers of `size` bytes (at most 4) that make up a value. */
export function decodeNumbers(value: Uint8Array, size: number): number[] | undefined {
  if (value.length % size !== 0) return undefined;
  const numbers: number[] = [];
  for (let at = 0; at < value.length; ) {
    let number = 0;
    for (const end = at + size; at < end; at++) number = number * 256 + value[at]!;
    numbers.push(number);
  }
  return numbers;
}

/** The strings of a property. A missing or malformed one has none. */
export function stringsOf(node: TreeNode, property: string): string[] {
  const value = readBytes(node, property);
  return (value && decodeStrings(value)) ?? [];
}

/** A property that is exactly one cell. */
export function cellOf(node: TreeNode, property: string): number | undefined {
  const value = readBytes(node, property);
  return value?.length === 4 ? decodeNumbers(value, 4)?.[0] : undefined;
}

/** Writes a `u64` as the model holds it. */
export function formatU64(number: bigint): string {
  return `0x${number.toString(16)}`;
}
