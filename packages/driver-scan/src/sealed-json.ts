// Checking every record of an index takes longer than all the rest of a dtoc run. So JSON is written
// with a checksum in front, and what still has the right one is known to have the right shape.

const HEAD_LENGTH = head(0).length;

/** Writes an object, which must have a field, as JSON with a `checksum` field in front. */
export function formatSealed(value: object): string {
  const rest = `${JSON.stringify(value).slice(1)}\n`;
  return head(checksum(new TextEncoder().encode(rest))) + rest;
}

/** Reads what {@link formatSealed} wrote. Gives `undefined` if any byte has changed. */
export function parseSealed(bytes: Uint8Array): unknown {
  const decoder = new TextDecoder();
  const expected = head(checksum(bytes.subarray(HEAD_LENGTH)));
  if (decoder.decode(bytes.subarray(0, HEAD_LENGTH)) !== expected) return undefined;
  try {
    const { checksum: _, ...value } = JSON.parse(decoder.decode(bytes));
    return value;
  } catch {
    return undefined;
  }
}

function head(sum: number): string {
  return `{"checksum":"${sum.toString(16).padStart(8, "0")}",`;
}

/**
 * A 32-bit hash that rotates and adds, four bytes at a step. It finds accidents, not forgeries. The
 * loop ends before V8 can optimise it, so it makes no call, not even to `Math.imul`.
 */
export function checksum(bytes: Uint8Array): number {
  const words = new Int32Array((bytes.length >> 2) + 1);
  new Uint8Array(words.buffer).set(bytes);
  let hash = bytes.length;
  for (let i = words.length; i-- > 0; ) {
    hash = (((hash << 5) | (hash >>> 27)) + words[i]!) | 0;
  }
  return hash >>> 0;
}
