import { refuseArgument, stringsArgument } from "@ub/text";

/** The value of a property of 32-bit cells. Negative numbers are stored as two's complement. */
export function encodeU32s(cells: readonly number[]): Uint8Array {
  return encodeNumbers("cells", cells, 32);
}

/** The value of a property of 64-bit numbers. Negative numbers are stored as two's complement. */
export function encodeU64s(numbers: readonly bigint[]): Uint8Array {
  return encodeNumbers("numbers", numbers, 64);
}

/** The value of a property of strings, in UTF-8. */
export function encodeStrings(strings: readonly string[]): Uint8Array {
  const list = stringsArgument("strings", strings ?? refuseArgument("strings", "a list", strings));
  return new TextEncoder().encode(list.map((string) => `${string}\0`).join(""));
}

/** Encodes the argument called `name`: a list of numbers of either type, or one number. */
export function encodeNumbers(name: string, given: unknown, bits: 32 | 64): Uint8Array {
  const isList = typeof given === "object" && given !== null && Symbol.iterator in given;
  const numbers = isList ? [...(given as Iterable<unknown>)] : [given];
  const view = new DataView(new ArrayBuffer((bits / 8) * numbers.length));
  for (const [i, number] of numbers.entries()) {
    const whole = fit(name, number, bits);
    if (bits === 32) view.setUint32(4 * i, Number(whole));
    else view.setBigUint64(8 * i, whole);
  }
  return new Uint8Array(view.buffer);
}

/** Typed arrays would silently keep the low bits of a number that is too large. */
function fit(name: string, number: unknown, bits: number): bigint {
  if (typeof number !== "bigint" && typeof number !== "number") {
    refuseArgument(name, "whole numbers", number);
  }
  if (typeof number === "number" && !Number.isSafeInteger(number)) {
    throw new RangeError(`${name}: ${number} is not whole, or needs a bigint to be exact`);
  }
  const whole = BigInt(number);
  if (BigInt.asUintN(bits, whole) === whole || BigInt.asIntN(bits, whole) === whole) return whole;
  throw new RangeError(`${name}: ${number} does not fit in ${bits} bits`);
}
