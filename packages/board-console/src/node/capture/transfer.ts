import type { BoardMemory, Region } from "../board/memory";

/** A block is what an interruption costs. */
const BLOCK_MS = 2000;
/** Its two commands take six round trips, which must be a small part of it on a distant board too. */
const BLOCK_ROUND_TRIPS = 60;
const FIRST_BLOCK = 1024;
const LONGEST_BLOCK = 256 << 10;

export interface TransferEvents {
  /** Called with each block once it is sure. */
  keep(bytes: Uint8Array): void;
  progress(fraction: number, leftUs: number | undefined): void;
}

/** Fetches a region with `md`, after the bytes of it that are `known`. */
export async function transfer(
  memory: BoardMemory,
  { address, size }: Region,
  known: Uint8Array,
  { keep, progress }: TransferEvents,
): Promise<Uint8Array> {
  const bytes = new Uint8Array(size);
  bytes.set(known);
  // The first blocks are small and so slow, and are soon forgotten.
  const recent = { bytes: 0, ms: 0 };
  progress(known.length / size, undefined);
  for (let done = known.length, block = FIRST_BLOCK; done < size; ) {
    const at = address + BigInt(done);
    // Words print faster than bytes, so only the ragged ends are left to those.
    const [head, rest] = [Number(-at & 3n), size - done];
    const length = Math.min(rest, head || Math.min(block, rest & -4 || rest));
    const start = performance.now();
    const fresh = await memory.read(at, length);
    bytes.set(fresh, done);
    keep(fresh);
    done += length;
    const tookMs = performance.now() - start;
    recent.bytes = 0.8 * recent.bytes + length;
    recent.ms = 0.8 * recent.ms + tookMs;
    progress(done / size, (1000 * (size - done) * recent.ms) / recent.bytes);
    const growth = Math.max(BLOCK_MS, BLOCK_ROUND_TRIPS * memory.latencyMs) / tookMs;
    block = Math.max(FIRST_BLOCK, Math.min(block * Math.min(4, growth), LONGEST_BLOCK)) & -16;
  }
  return bytes;
}
