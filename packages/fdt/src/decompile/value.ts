import type { Property, TreeNode } from "../tree/types";
import { cellAt } from "../tree/values";
import {
  argumentCounter,
  entryWidth,
  isByteString,
  isNumber,
  isQuantity,
  isText,
} from "./conventions";
import { type References, referenceTo } from "./references";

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

/** Writes a value that is not empty in the form that reads best. */
export function formatValue(
  node: TreeNode,
  { name, value }: Property,
  references: References,
): Iterable<Part> {
  if (value.length > MAX_TEXT_BYTES) return formatData(value);
  const isCells = value.length % 4 === 0;
  if (isByteString(name)) return formatBytes(value);
  const strings = isCells && isNumber(name) ? undefined : formatStrings(name, value);
  if (strings) return strings;
  if (!isCells) return formatBytes(value);
  return (
    formatPhandles(name, value, references) ?? formatCells(name, value, entryWidth(node, name))
  );
}

function formatStrings(name: string, value: Uint8Array): Part[] | undefined {
  if (value.at(-1) !== 0) return undefined;
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(value.subarray(0, -1));
  if (UNREADABLE.test(text)) return undefined;
  const strings = text.split("\0");
  if (value.length % 4 === 0 && !isText(name) && !looksLikeWords(strings)) return undefined;
  return strings.map((string) => `"${string.replace(/["\\\t\n\r]/g, escapeCharacter)}"`);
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

/** Every phandle stays in the source as a property, so a reference compiles to the same number. */
function formatPhandles(
  name: string,
  value: Uint8Array,
  references: References,
): Part[] | undefined {
  const countArguments = argumentCounter(name);
  if (!countArguments) return undefined;
  const parts: Part[] = [];
  for (let at = 0; at < value.length; ) {
    const phandle = cellAt(value, at);
    const provider = references.byPhandle.get(phandle);
    const count = phandle === 0 ? 0 : provider && countArguments(provider);
    if (count === undefined || at + 4 + 4 * count > value.length) return undefined;
    const words = [provider ? referenceTo(provider, references) : "0"];
    for (at += 4; words.length <= count; at += 4) words.push(formatNumber(cellAt(value, at)));
    parts.push(`<${words.join(" ")}>`);
  }
  return parts;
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
  const decoder = new TextDecoder();
  const block = new Uint8Array(2 * DATA_BYTES_PER_PART * 1024);
  for (let start = 0; start < value.length; start += block.length / 2) {
    const bytes = value.subarray(start, start + block.length / 2);
    for (let i = 0; i < bytes.length; i++) {
      block[2 * i] = HEX_DIGITS.charCodeAt(bytes[i]! >> 4);
      block[2 * i + 1] = HEX_DIGITS.charCodeAt(bytes[i]! & 15);
    }
    const digits = decoder.decode(block.subarray(0, 2 * bytes.length));
    for (let at = 0; at < digits.length; at += 2 * DATA_BYTES_PER_PART) {
      yield `[${digits.slice(at, at + 2 * DATA_BYTES_PER_PART)}]`;
    }
  }
}

export function formatNumber(number: number | bigint): string {
  return number < 10 ? String(number) : `0x${number.toString(16)}`;
}
