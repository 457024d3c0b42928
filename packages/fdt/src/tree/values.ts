import { fail } from "@ub/diagnostics";
import { stringArgument } from "@ub/text";
import { checkNode } from "./arguments";
import { placeOf } from "./node";
import type { TreeNode } from "./types";

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** The bytes of a property, or `undefined` if the node lacks it. They are not a copy. */
export function readBytes(node: TreeNode, name: string): Uint8Array | undefined {
  checkNode(node);
  return node.properties.get(stringArgument("name", name))?.value;
}

/** A property as one 32-bit cell. Like each typed reader, it throws if the value has another shape. */
export function readU32(node: TreeNode, name: string): number | undefined {
  const value = readBytes(node, name);
  if (value && value.length !== 4) wrongValue(node, name, "one cell (4 bytes)");
  return value && cellAt(value, 0);
}

/** A property as any number of 32-bit cells. */
export function readU32s(node: TreeNode, name: string): number[] | undefined {
  const value = readBytes(node, name);
  if (value && value.length % 4 !== 0) wrongValue(node, name, "cells (a multiple of 4 bytes)");
  return value && Array.from({ length: value.length / 4 }, (_, i) => cellAt(value, 4 * i));
}

/** A property as one exact 64-bit number. */
export function readU64(node: TreeNode, name: string): bigint | undefined {
  const value = readBytes(node, name);
  if (value && value.length !== 8) wrongValue(node, name, "one 64-bit number (8 bytes)");
  return value && joinCells(value, 0, 2);
}

/** A property as any number of exact 64-bit numbers. */
export function readU64s(node: TreeNode, name: string): bigint[] | undefined {
  const value = readBytes(node, name);
  if (value && value.length % 8 !== 0) {
    wrongValue(node, name, "64-bit numbers (a multiple of 8 bytes)");
  }
  return value && Array.from({ length: value.length / 8 }, (_, i) => joinCells(value, 8 * i, 2));
}

/** A property as one string. */
export function readString(node: TreeNode, name: string): string | undefined {
  const strings = readStrings(node, name);
  if (strings && strings.length !== 1) {
    wrongValue(node, name, "one string", `${strings.length} strings`);
  }
  return strings?.[0];
}

/** A property as any number of strings. */
export function readStrings(node: TreeNode, name: string): string[] | undefined {
  const value = readBytes(node, name);
  if (value === undefined) return undefined;
  return splitStrings(value) ?? wrongValue(node, name, "text that ends with a NUL byte");
}

/** A property of one cell. A search passes over a value of the wrong shape, and does not report it. */
export function cellOf(node: TreeNode, name: string): number | undefined {
  const value = node.properties.get(name)?.value;
  return value?.length === 4 ? cellAt(value, 0) : undefined;
}

/** The strings of a property, or none if it is absent or has another shape. */
export function stringsOf(node: TreeNode, name: string): string[] {
  const value = node.properties.get(name)?.value;
  return (value && splitStrings(value)) ?? [];
}

/** The strings of a value, or `undefined` if it does not end as a string does. */
export function splitStrings(value: Uint8Array): string[] | undefined {
  if (value.length === 0) return [];
  return value.at(-1) === 0 ? utf8.decode(value.subarray(0, -1)).split("\0") : undefined;
}

/** The big-endian cell at a byte offset. */
export function cellAt(bytes: Uint8Array, at: number): number {
  return (
    ((bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!) >>> 0
  );
}

export function setCell(bytes: Uint8Array, at: number, cell: number): void {
  bytes[at] = cell >>> 24;
  bytes[at + 1] = cell >>> 16;
  bytes[at + 2] = cell >>> 8;
  bytes[at + 3] = cell;
}

/** The number that `count` cells at a byte offset make together. */
export function joinCells(bytes: Uint8Array, at: number, count: number): bigint {
  let number = 0n;
  for (let i = 0; i < count; i++) number = (number << 32n) | BigInt(cellAt(bytes, at + 4 * i));
  return number;
}

export function wrongValue(
  node: TreeNode,
  name: string,
  wanted: string,
  found = `${readBytes(node, name)?.length} bytes`,
): never {
  fail({
    code: "wrong-value",
    place: placeOf(node, name),
    message: `expected ${wanted}, found ${found}`,
    fix: "correct the value in the devicetree source",
  });
}
