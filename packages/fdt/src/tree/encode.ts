/** The value of a property of 32-bit cells. Negative numbers are stored as two's complement. */
export function encodeU32s(cells: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * cells.length));
  for (const [i, cell] of cells.entries()) view.setUint32(4 * i, Number(fit(cell, 32)));
  return new Uint8Array(view.buffer);
}

/** The value of a property of 64-bit numbers. Negative numbers are stored as two's complement. */
export function encodeU64s(numbers: readonly bigint[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(8 * numbers.length));
  for (const [i, number] of numbers.entries()) view.setBigUint64(8 * i, fit(number, 64));
  return new Uint8Array(view.buffer);
}

/** The value of a property of strings, in UTF-8. */
export function encodeStrings(strings: readonly string[]): Uint8Array {
  return new TextEncoder().encode(strings.map((string) => `${string}\0`).join(""));
}

/** Typed arrays would silently keep the low bits of a number that is too large. */
function fit(number: number | bigint, bits: number): bigint {
  const whole = BigInt(number);
  if (BigInt.asUintN(bits, whole) === whole || BigInt.asIntN(bits, whole) === whole) return whole;
  throw new RangeError(`${number} does not fit in ${bits} bits`);
}
