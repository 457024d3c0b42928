import type { ByteSource } from "@ub/text";
import { type DumpFormat, RECORD_BYTES } from "./format";

/** One run of records in a dump. */
export interface DumpList {
  readonly type: "functions" | "calls";
  /** The byte offset of its first record. */
  readonly offset: number;
  /** How many records are there. */
  readonly count: number;
  /** How many its header claims: more than `count` if it was cut short. */
  readonly claimedCount: number;
  /** The address that its offsets count from, if its header has one. */
  readonly textBase?: bigint | undefined;
  /** If records are known to be lost just before it, how many of the open calls outlast that gap. */
  readonly keptCalls?: number | undefined;
}

/** Dump bytes whose format is known, or is being tried. */
export interface FormattedSource {
  readonly source: ByteSource;
  readonly format: DumpFormat;
}

/** Enough records to make a read worth its cost, and few enough to stay in the cache. */
export const RUN_LENGTH = 16384;

export const HOST_ORDER: DumpFormat["byteOrder"] =
  new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? "little" : "big";

/** Reads up to `count` records of a list, from record `first` on, as words in the host's order. */
export function readWords(
  { source, format }: FormattedSource,
  list: DumpList,
  first: number,
  count: number,
  buffer?: ArrayBufferLike,
): Int32Array {
  const recordBytes = RECORD_BYTES[list.type];
  const size = Math.min(count, list.count - first) * recordBytes;
  const words = new Int32Array(buffer ?? new ArrayBuffer(size), 0, size / 4);
  source.read(new Uint8Array(words.buffer, 0, size), list.offset + first * recordBytes);
  if (format.byteOrder !== HOST_ORDER) swapBytes(words);
  return words;
}

/** Reads a whole list in runs of `runLength` records. Each run overwrites the one before. */
export function* readWordRuns(
  dump: FormattedSource,
  list: DumpList,
  runLength: number = RUN_LENGTH,
  buffer: ArrayBufferLike = new ArrayBuffer(
    Math.min(runLength, list.count) * RECORD_BYTES[list.type],
  ),
): Generator<Int32Array> {
  for (let first = 0; first < list.count; first += runLength) {
    yield readWords(dump, list, first, runLength, buffer);
  }
}

export function swapBytes(words: Int32Array): void {
  for (let i = 0; i < words.length; i++) {
    const word = words[i]!;
    words[i] = (word << 24) | ((word & 0xff00) << 8) | ((word >>> 8) & 0xff00) | (word >>> 24);
  }
}
