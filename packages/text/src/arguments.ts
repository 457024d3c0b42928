// Types do not hold a JavaScript caller. Each export passes its arguments through these, which
// give what was plainly meant or throw a TypeError that names the argument.
import { escapeControls } from "./escape";

/** Throws the error for an argument that is not what is `wanted`, such as `a string`. */
export function refuseArgument(name: string, wanted: string, value: unknown): never {
  throw new TypeError(`${name} must be ${wanted}, not ${describeValue(value)}`);
}

/** A view of the bytes in an `ArrayBuffer` or in any view of one; `undefined` for other values. */
export function asBytes(value: unknown): Uint8Array | undefined {
  // Tags, since `instanceof` fails on a value from another realm, such as a frame or `node:vm`.
  const tag = tagOf(value);
  if (tag === "Uint8Array") return value as Uint8Array;
  if (ArrayBuffer.isView(value)) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  return tag.endsWith("ArrayBuffer") ? new Uint8Array(value as ArrayBuffer) : undefined;
}

export function bytesArgument(name: string, value: unknown): Uint8Array {
  return asBytes(value) ?? refuseArgument(name, "a Uint8Array or an ArrayBuffer", value);
}

export function textOrBytesArgument(name: string, value: unknown): Uint8Array | string {
  if (typeof value === "string") return value;
  return asBytes(value) ?? refuseArgument(name, "a string, a Uint8Array or an ArrayBuffer", value);
}

export function stringArgument(name: string, value: unknown): string {
  return typeof value === "string" ? value : refuseArgument(name, "a string", value);
}

/** One of a few words, in any case. */
export function choiceArgument<const Choice extends string>(
  name: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  const word = typeof value === "string" ? value.toLowerCase() : undefined;
  return (
    choices.find((choice) => choice.toLowerCase() === word) ??
    refuseArgument(name, `one of ${choices.map((choice) => `"${choice}"`).join(", ")}`, value)
  );
}

/** A list of strings. One string is a list of one, and nothing is an empty list. */
export function stringsArgument(name: string, value: unknown): readonly string[] {
  if (value === undefined || value === null) return [];
  if (typeof value === "string") return [value];
  if (typeof value !== "object" || !(Symbol.iterator in value)) {
    return refuseArgument(name, "a string or a list of strings", value);
  }
  return Array.from(value as Iterable<unknown>, (one, i) => stringArgument(`${name}[${i}]`, one));
}

/** The numbers that an argument may be. `Infinity` counts as whole. */
export interface NumberRange {
  readonly least?: number;
  readonly most?: number;
  readonly whole?: boolean;
}

/** An optional number. */
export function numberOption(
  name: string,
  value: unknown,
  { least = -Infinity, most = Infinity, whole = false }: NumberRange = {},
): number | undefined {
  if (value === undefined || value === null) return undefined;
  const inRange = typeof value === "number" && value >= least && value <= most;
  if (inRange && (!whole || Math.floor(value) === value)) return value;
  const from = least === -Infinity ? "" : ` from ${least}`;
  const to = most === Infinity ? "" : ` up to ${most}`;
  return refuseArgument(name, `a ${whole ? "whole " : ""}number${from}${to}`, value);
}

/** An address of up to 64 bits. A number will do, and so will the text with `0x` that JSON has. */
export function addressArgument(name: string, value: unknown): bigint {
  const isText = typeof value === "string" && /^0x[\da-f]+$/i.test(value);
  const address = isText || Number.isSafeInteger(value) ? BigInt(value as string | number) : value;
  if (typeof address === "bigint" && address === BigInt.asUintN(64, address)) return address;
  return refuseArgument(name, "an address, such as 0x80800000n", value);
}

/** An optional switch. The string `"false"` would otherwise turn it on. */
export function booleanOption(name: string, value: unknown): boolean | undefined {
  if (value === undefined || value === null) return undefined;
  return typeof value === "boolean" ? value : refuseArgument(name, "true or false", value);
}

/** Checks that a value has these fields, and so is what is `wanted`, such as `a Trace`. */
export function checkShape(
  name: string,
  value: unknown,
  wanted: string,
  fields: readonly string[],
): void {
  const isObject = typeof value === "object" && value !== null && !("then" in value);
  if (!isObject || !fields.every((field) => field in value)) refuseArgument(name, wanted, value);
}

/** Checks that the last argument is an object of options, and not the value of one. */
export function checkOptions(options: unknown, name = "options"): void {
  if (tagOf(options) !== "Object") refuseArgument(name, "an object", options);
}

function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

function describeValue(value: unknown): string {
  if (typeof value === "string") {
    return `"${escapeControls(value.length > 40 ? `${value.slice(0, 40)}...` : value)}"`;
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  const tag = tagOf(value);
  if (tag === "Promise") return "a Promise: await it first";
  return tag === "Object" ? "this object" : `${/^[AEIO]/.test(tag) ? "an" : "a"} ${tag}`;
}
