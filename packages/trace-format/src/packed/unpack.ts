import type { ByteSource } from "@ub/text";
import { RECORD_BYTES } from "../dump/format";
import { type DumpList, HOST_ORDER, swapBytes } from "../dump/words";
import { CallBlock } from "./call-block";
import { type JoinState, joinBlock, START } from "./joiner";
import { BLOCK_BYTES, type Block, readPayload } from "./scan";

/** So many blocks are unpacked at a time. What is open at the start of each such chunk is kept. */
const CHUNK_BLOCKS = 8;
/** A block has a record or an open call for each of its bytes at most. */
const CHUNK_WORDS = 3 * BLOCK_BYTES * CHUNK_BLOCKS;

interface Chunk {
  /** The place of its first record among the unpacked bytes. */
  readonly position: number;
  readonly state: JoinState;
  readonly blocks: Block[];
}

/** Packed calls as plain records. */
export interface Unpacked {
  /** The records, little-endian, with no header. They are unpacked as they are asked for. */
  readonly records: ByteSource;
  /** One for each run of blocks with no gap in it. */
  readonly lists: readonly DumpList[];
  /** The blocks that proved well formed. */
  readonly blocks: readonly Block[];
}

/** Reads all the blocks once, to count their records and to be able to start at any chunk later. */
export function unpackCalls(
  source: ByteSource,
  found: readonly Block[],
  textBase: bigint | undefined,
): Unpacked {
  const calls = new CallBlock();
  const words = new Int32Array(CHUNK_WORDS);
  const chunks: Chunk[] = [];
  const starts: { offset: number; keptCalls?: number }[] = [{ offset: 0 }];
  let [state, size] = [START, 0];
  for (const block of found) {
    if (!calls.read(readPayload(source, block))) continue;
    if ((chunks.at(-1)?.blocks.length ?? CHUNK_BLOCKS) === CHUNK_BLOCKS) {
      chunks.push({ position: size, state, blocks: [] });
    }
    chunks.at(-1)!.blocks.push(block);
    const joined = joinBlock(state, calls, block.sequence, words, 0);
    if (joined.keptCalls !== undefined) starts.push({ offset: size, keptCalls: joined.keptCalls });
    state = joined.state;
    size += 4 * joined.end;
  }
  const lists = starts.map((start, i): DumpList => {
    const count = ((starts[i + 1]?.offset ?? size) - start.offset) / RECORD_BYTES.calls;
    return { type: "calls", ...start, count, claimedCount: count, textBase };
  });
  const records = { size, read: chunkReader(source, chunks, calls, words) };
  return { records, lists, blocks: chunks.flatMap(({ blocks }) => blocks) };
}

function chunkReader(
  source: ByteSource,
  chunks: readonly Chunk[],
  calls: CallBlock,
  words: Int32Array,
): ByteSource["read"] {
  let held = { position: 0, bytes: new Uint8Array(0) as Uint8Array };

  function unpack({ position, state: first, blocks }: Chunk): void {
    let [state, end] = [first, 0];
    for (const block of blocks) {
      calls.read(readPayload(source, block));
      ({ state, end } = joinBlock(state, calls, block.sequence, words, end));
    }
    if (HOST_ORDER !== "little") swapBytes(words);
    held = { position, bytes: new Uint8Array(words.buffer, 0, 4 * end) };
  }

  const holds = (at: number) => at >= held.position && at < held.position + held.bytes.length;
  return (into, position) => {
    for (let done = 0; done < into.length; ) {
      const at = position + done;
      if (!holds(at)) unpack(chunkAt(chunks, at));
      if (!holds(at)) throw new Error("the dump changed while it was being read");
      const part = held.bytes.subarray(at - held.position, position + into.length - held.position);
      into.set(part, done);
      done += part.length;
    }
  };
}

/** The last chunk that starts at or before a position. */
function chunkAt(chunks: readonly Chunk[], position: number): Chunk {
  let low = 0;
  for (let high = chunks.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (chunks[middle]!.position <= position) low = middle + 1;
    else high = middle;
  }
  return chunks[low - 1]!;
}
