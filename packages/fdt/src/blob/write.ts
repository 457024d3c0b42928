import { MAX_BYTES, tooManyBytes } from "../limits";
import { checkWholeTree } from "../tree/arguments";
import { encodeNumbers } from "../tree/encode";
import type { Tree, TreeNode } from "../tree/types";
import {
  BEGIN_NODE,
  END,
  END_NODE,
  HEADER_SIZE,
  Header,
  MAGIC,
  NEWEST_VERSION,
  OLDEST_VERSION,
  PROPERTY,
  padded,
  RESERVATION_SIZE,
} from "./format";

/** Writes a version 17 blob, laid out byte for byte as dtc lays it out. */
export function writeBlob(tree: Tree): Uint8Array {
  checkWholeTree(tree);
  // An entry of zeros would end the list early, and reserves nothing.
  const reservations = tree.reservations.filter(({ address, size }) => address || size);
  // Any node may be written as the root of a blob, where it has no name.
  const root = { ...tree.root, name: "" };
  const names = new Set<string>();
  const structureSize = measure(root, names) + 4;
  const strings = buildStrings(names);
  const structureOffset = HEADER_SIZE + RESERVATION_SIZE * (reservations.length + 1);
  const stringsOffset = structureOffset + structureSize;
  const totalSize = stringsOffset + strings.text.length;
  if (totalSize > MAX_BYTES) tooManyBytes({});

  const bytes = new Uint8Array(totalSize);
  const view = new DataView(bytes.buffer);
  view.setUint32(Header.magic, MAGIC);
  view.setUint32(Header.totalSize, totalSize);
  view.setUint32(Header.structureOffset, structureOffset);
  view.setUint32(Header.stringsOffset, stringsOffset);
  view.setUint32(Header.reservationsOffset, HEADER_SIZE);
  view.setUint32(Header.version, NEWEST_VERSION);
  view.setUint32(Header.lastCompatibleVersion, OLDEST_VERSION);
  view.setUint32(Header.bootCpu, tree.bootCpu);
  view.setUint32(Header.stringsSize, strings.text.length);
  view.setUint32(Header.structureSize, structureSize);
  const numbers = reservations.flatMap(({ address, size }) => [address, size]);
  bytes.set(encodeNumbers("tree.reservations", numbers, 64), HEADER_SIZE);
  writeStructure(bytes, structureOffset, root, strings.offsets);
  writeText(bytes, stringsOffset, strings.text);
  return bytes;
}

/** The bytes that a node takes in the structure block. Adds its property names to `names`. */
function measure(node: TreeNode, names: Set<string>): number {
  let size = 8 + padded(node.name.length + 1);
  node.properties.forEach(({ name, value }) => {
    names.add(name);
    size += 12 + padded(value.length);
  });
  node.children.forEach((child) => {
    size += measure(child, names);
  });
  return size;
}

/** Lays out the strings block. A name that is the ending of an earlier one shares its bytes. */
function buildStrings(names: ReadonlySet<string>): { text: string; offsets: Map<string, number> } {
  const lengths = new Set(Array.from(names, (name) => name.length));
  const offsets = new Map<string, number>();
  let text = "";
  for (const name of names) {
    if (offsets.has(name)) continue;
    for (let skip = 0; skip < name.length; skip++) {
      if (!lengths.has(name.length - skip)) continue;
      const ending = name.slice(skip);
      if (names.has(ending) && !offsets.has(ending)) offsets.set(ending, text.length + skip);
    }
    text += `${name}\0`;
  }
  return { text, offsets };
}

function writeStructure(
  bytes: Uint8Array,
  start: number,
  root: TreeNode,
  nameOffsets: ReadonlyMap<string, number>,
): void {
  const view = new DataView(bytes.buffer);
  let at = start;
  const writeCell = (cell: number) => {
    view.setUint32(at, cell);
    at += 4;
  };
  const writeNode = (node: TreeNode) => {
    writeCell(BEGIN_NODE);
    writeText(bytes, at, node.name);
    at += padded(node.name.length + 1);
    node.properties.forEach(({ name, value }) => {
      writeCell(PROPERTY);
      writeCell(value.length);
      writeCell(nameOffsets.get(name)!);
      bytes.set(value, at);
      at += padded(value.length);
    });
    node.children.forEach(writeNode);
    writeCell(END_NODE);
  };
  writeNode(root);
  writeCell(END);
}

function writeText(bytes: Uint8Array, start: number, text: string): void {
  for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
}
