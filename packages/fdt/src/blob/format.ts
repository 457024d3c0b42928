import { cellAt } from "../tree/values";

// The flattened devicetree, as in chapter 5 of the Devicetree Specification. All is big-endian.

export const MAGIC = 0xd00dfeed;

/** The offset of each field of the header. Version 16 lacks the last. */
export const Header = {
  magic: 0,
  totalSize: 4,
  structureOffset: 8,
  stringsOffset: 12,
  reservationsOffset: 16,
  version: 20,
  lastCompatibleVersion: 24,
  bootCpu: 28,
  stringsSize: 32,
  structureSize: 36,
} as const;

export const HEADER_SIZE = 40;
export const OLDEST_VERSION = 16;
export const NEWEST_VERSION = 17;

/** A 64-bit address and size. An entry of zeros ends the list. */
export const RESERVATION_SIZE = 16;

/** The tokens of the structure block. */
export const BEGIN_NODE = 1;
export const END_NODE = 2;
export const PROPERTY = 3;
export const NOP = 4;
export const END = 9;

/** A range of bytes. */
export interface Block {
  readonly start: number;
  readonly end: number;
}

export function hasMagic(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && cellAt(bytes, Header.magic) === MAGIC;
}

/** Rounds a length up to whole cells. */
export function padded(length: number): number {
  return length + (-length & 3);
}
