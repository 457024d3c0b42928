import { decodeNumbers, decodeStrings, formatU64 } from "../raw-values";
import {
  type Column,
  type Element,
  longest,
  type PlainType,
  type Reading,
  type Use,
} from "./column";

/** The size in bytes of each integer type. */
export const INTEGER_SIZES = {
  u8: 1,
  s8: 1,
  u16: 2,
  s16: 2,
  u32: 4,
  s32: 4,
  u64: 8,
  s64: 8,
} as const;

/** Reads a column as a type that all its values fit. It is an array if asked, or if it must be. */
export function readPlain(column: Column, type: PlainType, array = false): Reading {
  const rows = column.uses.map(({ value }) => decode(value, type)!);
  const length = Math.max(1, longest(rows));
  return length > 1 || (array && type !== "bool") ? { type, length, rows } : { type, rows };
}

/** The first value that cannot be read as this type. */
export function findMisfit(column: Column, type: PlainType): Use | undefined {
  return column.uses.find(({ value }) => decode(value, type) === undefined);
}

/** Says what a value of this type is, for a message about one that is not. */
export function describeType(type: PlainType): string {
  if (type === "bool") return "no value";
  if (type === "string") return "UTF-8 text that ends with a NUL byte";
  return `a multiple of ${INTEGER_SIZES[type]} bytes`;
}

function decode(value: Uint8Array, type: PlainType): Element[] | undefined {
  if (type === "bool") return value.length === 0 ? [true] : undefined;
  if (type === "string") return decodeStrings(value);
  const size = INTEGER_SIZES[type];
  const signed = type.startsWith("s");
  if (size === 8) return decodeWide(value, signed);
  const numbers = decodeNumbers(value, size);
  const spareBits = 32 - 8 * size;
  return signed ? numbers?.map((number) => (number << spareBits) >> spareBits) : numbers;
}

function decodeWide(value: Uint8Array, signed: boolean): string[] | undefined {
  if (value.length % 8 !== 0) return undefined;
  const view = new DataView(value.buffer, value.byteOffset, value.length);
  return Array.from({ length: value.length / 8 }, (_, i) =>
    signed ? String(view.getBigInt64(8 * i)) : formatU64(view.getBigUint64(8 * i)),
  );
}
