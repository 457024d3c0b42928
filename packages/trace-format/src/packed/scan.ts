import { type ByteSource, readBytes } from "@ub/text";
import { MAX_FALSE_BLOCKS } from "../limits";
import { crc16 } from "./bytes";
import type { PackedFacts } from "./facts";

export const PACKED_VERSION = 1;
export const HEADER_BYTES = 32;
export const BLOCK_BYTES = 1024;
export const BLOCK_HEADER_BYTES = 12;

const WINDOW_BYTES = 1 << 16;
const CONTENTS: Readonly<Record<number, PackedFacts["content"]>> = { 99: "calls", 115: "samples" };
const [U, B, P, K] = [0x55, 0x42, 0x50, 0x4b];
const FLAGS = { ring: 1, full: 2 };

export interface PackedHeader {
  readonly kind: "header";
  readonly offset: number;
  readonly content: PackedFacts["content"];
  readonly ring: boolean;
  readonly full: boolean;
  readonly textBase: bigint;
  /** How many blocks were ever begun, and how many of the latest the dump holds. */
  readonly begun: number;
  readonly held: number;
  readonly dropped: number;
}

export interface Block {
  readonly kind: "block";
  readonly offset: number;
  readonly content: PackedFacts["content"];
  readonly sequence: number;
  /** The bytes of its payload. */
  readonly length: number;
}

/** Gives each header and block that starts from `start` to `end`, at any byte, and passes its check. */
export function* scan(
  source: ByteSource,
  start: number,
  end: number,
): Generator<PackedHeader | Block> {
  let falseBlocks = 0;
  for (let base = start; base < Math.min(end, source.size); ) {
    const bytes = readBytes(source, base, WINDOW_BYTES + BLOCK_BYTES);
    const view = new DataView(bytes.buffer);
    const stop = Math.min(WINDOW_BYTES, end - base);
    let next = 0;
    for (let at = bytes.indexOf(U); at >= 0 && at < stop; at = bytes.indexOf(U, next)) {
      next = at + 1;
      if (bytes[at + 1] !== B) continue;
      const isBlock = CONTENTS[bytes[at + 2]!] !== undefined && bytes[at + 3] === PACKED_VERSION;
      const found = (isBlock ? blockAt : headerAt)(bytes, view, at, base + at);
      if (isBlock && !found && ++falseBlocks > MAX_FALSE_BLOCKS) return;
      if (!found) continue;
      next = at + (found.kind === "block" ? BLOCK_HEADER_BYTES + found.length : HEADER_BYTES);
      yield found;
    }
    base += Math.max(next, stop);
  }
}

/** The version of a dump that starts with the magic number, whether or not it can be read. */
export function claimedVersion(source: ByteSource): number | undefined {
  const bytes = readBytes(source, 0, 5);
  return [U, B, P, K].every((byte, at) => bytes[at] === byte) ? (bytes[4] ?? 0) : undefined;
}

export function readPayload(source: ByteSource, { offset, length }: Block): Uint8Array {
  return readBytes(source, offset + BLOCK_HEADER_BYTES, length);
}

function headerAt(bytes: Uint8Array, view: DataView, at: number, offset: number) {
  if (at + HEADER_BYTES > bytes.length || bytes[at + 2] !== P || bytes[at + 3] !== K) return;
  const content = CONTENTS[bytes[at + 5]!];
  if (bytes[at + 4] !== PACKED_VERSION || !content) return;
  if (view.getUint16(at + 24, true) !== crc16(bytes, at, at + 24)) return;
  const header: PackedHeader = {
    kind: "header",
    offset,
    content,
    ring: (bytes[at + 6]! & FLAGS.ring) !== 0,
    full: (bytes[at + 6]! & FLAGS.full) !== 0,
    textBase: view.getBigUint64(at + 8, true),
    begun: view.getUint32(at + 16, true),
    held: view.getUint32(at + 20, true),
    dropped: view.getUint32(at + 28, true),
  };
  return header;
}

function blockAt(bytes: Uint8Array, view: DataView, at: number, offset: number) {
  const payload = at + BLOCK_HEADER_BYTES;
  if (payload > bytes.length) return;
  const length = view.getUint16(at + 8, true);
  if (payload + length > Math.min(bytes.length, at + BLOCK_BYTES)) return;
  const crc = crc16(bytes, payload, payload + length, crc16(bytes, at, at + 8));
  if (view.getUint16(at + 10, true) !== crc) return;
  const content = CONTENTS[bytes[at + 2]!]!;
  const sequence = view.getUint32(at + 4, true);
  const block: Block = { kind: "block", offset, content, sequence, length };
  return block;
}
