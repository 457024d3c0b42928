import type { BoardMemory, Region } from "../board/memory";

/** A block is what an interruption costs, and each costs two commands. */
const BLOCK_MS = 2000;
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
  const start = performance.now();
  progress(known.length / size, undefined);
  for (let done = known.length, block = FIRST_BLOCK; done < size; ) {
    const at = address + BigInt(done);
    // Words print faster than bytes, so only the ragged ends are left to those.
    const [head, rest] = [Number(-at & 3n), size - done];
    const length = Math.min(rest, head || Math.min(block, rest & -4 || rest));
    const fresh = await memory.read(at, length);
    bytes.set(fresh, done);
    keep(fresh);
    done += length;
    const bytesPerMs = (done - known.length) / (performance.now() - start);
    progress(done / size, (1000 * (size - done)) / bytesPerMs);
    block = Math.max(FIRST_BLOCK, Math.min(4 * block, LONGEST_BLOCK, bytesPerMs * BLOCK_MS)) & -16;
  }
  return bytes;
}
