import type { Column, PlainType, Reading } from "./column";
import { readPlain } from "./plain";

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Names that hold numbers whatever their bytes look like: 1.5 GHz is also the text "Yh/". */
const NUMBER_NAMES = [
  /^(reg|interrupts|interrupt-parent|resets|dmas|pinctrl-\d+|operating-points)$/,
  /(^|[-,])(ranges|phandle|supply|frequency|frequencies|freq|rates?|addr|address|base|offset|mask)$/,
  /^mode-(normal|bootloader|loader|recovery|fastboot|download)$/,
  // The unit suffixes of devicetree bindings.
  /-([kmg]?hz|sec|[munp]s|k?bps|bits|percent|ohms|k?pascal|(milli)?celsius|kelvin|[a-z]+farads)$/i,
  /-(micro|milli|nano|pico)(volt|amp|watt)(-hours)?$/,
];

/** Reads a column as the narrowest type that all its values look like. */
export function readGuessed(column: Column): Reading {
  const type = guessType(column);
  // U-Boot's dtoc turns a flag that it meets before any number into an array of one cell, and
  // drivers are written against the structs that it makes.
  const startsEmpty = column.uses[0]?.value.length === 0 && (type === "u32" || type === "u8");
  const reading = readPlain(column, type, startsEmpty);
  return startsEmpty && type === "u8"
    ? { ...reading, length: Math.max(4, reading.length!) }
    : reading;
}

function guessType({ property, uses }: Column): PlainType {
  const values = uses.map(({ value }) => value).filter((value) => value.length > 0);
  if (values.length === 0) return "bool";
  const allCells = values.every((value) => value.length % 4 === 0);
  if (values.every(looksLikeStrings) && !(allCells && isNumberName(property))) return "string";
  return allCells ? "u32" : "u8";
}

export function isNumberName(property: string): boolean {
  return NUMBER_NAMES.some((pattern) => pattern.test(property));
}

/** Whether a value is printable ASCII strings, each ended by a NUL byte. */
function isText(value: Uint8Array): boolean {
  return matches(/^[\0 -~]*\0$/, value);
}

/** Numbers are full of zero bytes, so text counts as strings only if none of them is empty. */
export function looksLikeStrings(value: Uint8Array): boolean {
  return isText(value) && !matches(/^\0|\0\0/, value);
}

function matches(pattern: RegExp, value: Uint8Array): boolean {
  return value.at(-1) === 0 && pattern.test(utf8.decode(value));
}
