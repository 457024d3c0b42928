import type { Property, TreeNode } from "../tree/types";
import { cellAt } from "../tree/values";
import { entryWidth, isByteString, isNumber, isQuantity, isText } from "./conventions";
import type { ShownReference } from "./references";

/** A part of a value between commas: `"text"`, `<cells>` or `[bytes]`. */
type Part = string;

const CELLS_PER_PART = 8;
const BYTES_PER_PART = 24;
const DATA_BYTES_PER_PART = 32;
const HEX_DIGITS = "0123456789abcdef";
/** Longer values, such as the images in a FIT, are data, and are not held as one string. */
const MAX_TEXT_BYTES = 1 << 20;
/** Control characters with no well-known escape, and bytes that are not UTF-8. */
const UNREADABLE = /(?![\0\t\n\r])[\p{C}\ufffd]/u;
const ESCAPES: Readonly<Record<string, string>> = { "\t": "\\t", "\n": "\\n", "\r": "\\r" };

/** Writes a value in the form that reads best. An empty one has no parts. */
export function formatValue(
  node: TreeNode,
  property: Property,
  references: readonly ShownReference[],
): Iterable<Part> {
  const { name, value } = property;
  if (hasTargets(references)) return formatReferences(value, references);
  if (value.length > MAX_TEXT_BYTES) return formatData(value);
  const type = guessType(property, references);
  if (type === "bytes") return formatBytes(value);
  if (type === "cells") return formatCells(name, value, entryWidth(node, name));
  return type.map((string) => `"${string.replace(/["\\\t\n\r]/g, escapeCharacter)}"`);
}

/** What a value seems to hold. For text, its strings. */
export function guessType(
  { name, value }: Property,
  references: readonly ShownReference[],
): string[] | "cells" | "bytes" {
  if (value.length > MAX_TEXT_BYTES || isByteString(name)) return "bytes";
  const isCells = value.length % 4 === 0;
  const isNumeric = hasTargets(references) || (isCells && isNumber(name));
  return (isNumeric ? undefined : readableStrings(name, value)) ?? (isCells ? "cells" : "bytes");
}

function hasTargets(references: readonly ShownReference[]): boolean {
  return references.some(({ text }) => text !== undefined);
}

function readableStrings(name: string, value: Uint8Array): string[] | undefined {
  if (value.at(-1) !== 0) return undefined;
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(value.subarray(0, -1));
  if (UNREADABLE.test(text)) return undefined;
  const strings = text.split("\0");
  return value.length % 4 !== 0 || isText(name) || looksLikeWords(strings) ? strings : undefined;
}

/** Cells are full of zero bytes, and by chance of a few letters: 0x30003000 is "0", "0". */
function looksLikeWords(strings: readonly string[]): boolean {
  return (
    strings.every((string) => /^[ -~]{2,}$/.test(string)) ||
    strings.some((string) => /[\p{L}\d_ ]{4}/u.test(string))
  );
}

function escapeCharacter(character: string): string {
  return ESCAPES[character] ?? `\\${character}`;
}

/** Writes an entry for each reference, with as many cells before it as the first one has. */
function* formatReferences(
  value: Uint8Array,
  references: readonly ShownReference[],
): Iterable<Part> {
  const lead = references[0]!.offset % 4 === 0 ? references[0]!.offset : 0;
  let at = 0;
  for (const [i, { offset, text }] of references.entries()) {
    const next = references[i + 1]?.offset;
    const words: string[] = [];
    const takeCells = (end: number) => {
      for (; at + 4 <= end; at += 4) words.push(formatNumber(cellAt(value, at)));
    };
    // A phandle that follows a string need not be aligned.
    if ((offset - at) % 4 === 0) takeCells(offset);
    else yield* formatBytes(value.subarray(at, offset));
    words.push(text ?? formatNumber(cellAt(value, offset)));
    at = offset + 4;
    const end = next === undefined ? value.length : next - lead;
    if ((end - at) % 4 === 0) takeCells(end);
    yield `<${words.join(" ")}>`;
  }
  yield* formatBytes(value.subarray(at));
}

function* formatCells(name: string, value: Uint8Array, width: number): Iterable<Part> {
  const format = isQuantity(name) ? String : formatNumber;
  const fits = width > 0 && width <= 2 * CELLS_PER_PART && value.length % (4 * width) === 0;
  const stride = 4 * (fits ? width : CELLS_PER_PART);
  for (let start = 0; start < value.length; start += stride) {
    const end = Math.min(start + stride, value.length);
    const words: string[] = [];
    for (let at = start; at < end; at += 4) words.push(format(cellAt(value, at)));
    yield `<${words.join(" ")}>`;
  }
}

function* formatBytes(value: Uint8Array): Iterable<Part> {
  for (let at = 0; at < value.length; at += BYTES_PER_PART) {
    const bytes = value.subarray(at, at + BYTES_PER_PART);
    yield `[${Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ")}]`;
  }
}

/** The shortest way to write bytes, and the quickest to compile. */
function* formatData(value: Uint8Array): Iterable<Part> {
  const blockSize = 1024 * DATA_BYTES_PER_PART;
  for (let start = 0; start < value.length; start += blockSize) {
    const digits = formatHex(value.subarray(start, start + blockSize));
    for (let at = 0; at < digits.length; at += 2 * DATA_BYTES_PER_PART) {
      yield `[${digits.slice(at, at + 2 * DATA_BYTES_PER_PART)}]`;
    }
  }
}

export function formatHex(bytes: Uint8Array): string {
  const digits = new Uint8Array(2 * bytes.length);
  for (let i = 0; i < bytes.length; i++) {
    digits[2 * i] = HEX_DIGITS.charCodeAt(bytes[i]! >> 4);
    digits[2 * i + 1] = HEX_DIGITS.charCodeAt(bytes[i]! & 15);
  }
  return new TextDecoder().decode(digits);
}

export function formatNumber(number: number | bigint): string {
  return number < 10 ? String(number) : `0x${number.toString(16)}`;
}
