import {
  DELTA_BITS,
  LENGTH_BITS,
  MAX_SHORT_GAP_US,
  PAGE_HEADER_WORDS,
  TIME_EXTEND,
  TIME_EXTEND_WORDS,
} from "./page";
import type { Survey } from "./survey";

/** Large chunks save writes, but memory is slow when it is first used, so a small file has small ones. */
const LEAST_CHUNKS = 128;
const MAX_CHUNK_WORDS = 1 << 19;
const MIN_CHUNK_WORDS = 1 << 16;
const HOST_IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/**
 * A ring of pages, in three chunks: one that may still be on its way out, one that is being filled,
 * and one for the page that is opened as that one is handed over.
 */
export class Pages {
  /** A 64-bit value is two words, the low one first. Storing a number keeps its low 32 bits. */
  readonly words: Int32Array;
  /** Where the next record goes, and where its page ends. Both are 0 before the first page. */
  next = 0;
  pageEnd = 0;
  /** The time that the next record's gap counts from. */
  lastUs: number = Number.NEGATIVE_INFINITY;
  private readonly pageWords: number;
  private readonly chunkWords: number;

  constructor({ pageBytes, pageCount }: Survey) {
    this.pageWords = pageBytes >> 2;
    const share = 2 ** Math.floor(Math.log2((pageCount * this.pageWords) / LEAST_CHUNKS));
    this.chunkWords = Math.max(this.pageWords, MIN_CHUNK_WORDS, Math.min(share, MAX_CHUNK_WORDS));
    this.words = new Int32Array(3 * this.chunkWords);
  }

  moveTo(next: number, lastUs: number): void {
    this.next = next;
    this.lastUs = lastUs;
  }

  /**
   * Makes way for a record that does not fit the page, or whose gap does not fit its first word.
   * Returns the chunk that this completed, if any.
   */
  prepare(size: number, timeUs: number): Uint8Array | undefined {
    const { words, next, pageEnd } = this;
    const gapUs = timeUs - this.lastUs;
    if (gapUs > MAX_SHORT_GAP_US && next + TIME_EXTEND_WORDS + size <= pageEnd) {
      words[next] = ((gapUs * 1000) << LENGTH_BITS) | TIME_EXTEND;
      words[next + 1] = (gapUs * 1000) / 2 ** DELTA_BITS;
      this.moveTo(next + TIME_EXTEND_WORDS, timeUs);
      return undefined;
    }
    if (pageEnd > 0) this.closePage();
    const chunk = pageEnd > 0 && pageEnd % this.chunkWords === 0 ? this.chunk() : undefined;
    const start = pageEnd % words.length;
    words[start] = timeUs * 1000;
    words[start + 1] = highWord(timeUs * 1000);
    this.moveTo(start + PAGE_HEADER_WORDS, timeUs);
    this.pageEnd = start + this.pageWords;
    return chunk;
  }

  /** Returns the last chunk. */
  finish(): Uint8Array {
    this.closePage();
    return this.chunk();
  }

  private closePage(): void {
    const { words, next, pageEnd } = this;
    const start = pageEnd - this.pageWords;
    words[start + 2] = 4 * (next - start - PAGE_HEADER_WORDS);
    for (let at = next; at < pageEnd; at++) words[at] = 0;
  }

  private chunk(): Uint8Array {
    const start = this.chunkWords * (Math.ceil(this.pageEnd / this.chunkWords) - 1);
    const words = this.words.subarray(start, this.pageEnd);
    if (!HOST_IS_LITTLE_ENDIAN) makeLittleEndian(words);
    return new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  }
}

/** What is above the low 32 bits of a whole number, once a word has dropped the fraction. */
export function highWord(value: number): number {
  return value / 2 ** 32;
}

function makeLittleEndian(words: Int32Array): void {
  const view = new DataView(words.buffer, words.byteOffset);
  for (const [i, word] of words.entries()) view.setInt32(4 * i, word, true);
}
