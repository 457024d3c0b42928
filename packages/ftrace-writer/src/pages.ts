import {
  DELTA_BITS,
  LENGTH_BITS,
  MAX_SHORT_GAP_US,
  PAGE_HEADER_WORDS,
  PAGE_WORDS,
  TIME_EXTEND,
  TIME_EXTEND_WORDS,
} from "./page";
import { PID } from "./records";

const PAGES_PER_CHUNK = 64;

/** Lays records out in pages, little-endian, and gathers the pages into chunks. */
export class Pages {
  /** The chunk that is being filled. */
  view: DataView = new DataView(new ArrayBuffer(0));
  private full: Uint8Array[] = [];
  // Byte positions in the chunk.
  private pageEnd = 0;
  private next = 0;
  private lastUs = 0;

  /** Starts a record with its common fields. Returns where in `view` its own fields go. */
  begin(id: number, words: number, timeUs: number): number {
    let gapUs = timeUs - this.lastUs;
    this.lastUs = timeUs;
    if (gapUs > MAX_SHORT_GAP_US || this.next + 4 * words > this.pageEnd) {
      this.restate(timeUs, gapUs, words);
      gapUs = 0;
    }
    const { view, next } = this;
    view.setInt32(next, ((gapUs * 1000) << LENGTH_BITS) | (words - 1), true);
    view.setInt32(next + 4, id, true);
    view.setInt32(next + 8, PID, true);
    this.next = next + 4 * words;
    return next + 12;
  }

  /** Hands over the chunks that are full. */
  take(): Uint8Array[] {
    return this.full.splice(0);
  }

  /** Hands over the rest. */
  finish(): Uint8Array[] {
    this.closePage();
    this.closeChunk();
    return this.take();
  }

  /** Brings the time up to date with a time-extend record, or with a new page if there is no room. */
  private restate(timeUs: number, gapUs: number, words: number): void {
    if (this.next + 4 * (TIME_EXTEND_WORDS + words) <= this.pageEnd) {
      const gapNs = gapUs * 1000;
      this.view.setInt32(this.next, (gapNs << LENGTH_BITS) | TIME_EXTEND, true);
      this.view.setUint32(this.next + 4, gapNs / 2 ** DELTA_BITS, true);
      this.next += 4 * TIME_EXTEND_WORDS;
      return;
    }
    this.closePage();
    if (this.pageEnd === this.view.byteLength) {
      this.closeChunk();
      this.view = new DataView(new ArrayBuffer(4 * PAGE_WORDS * PAGES_PER_CHUNK));
      this.pageEnd = 0;
    }
    setUint64(this.view, this.pageEnd, timeUs * 1000);
    this.next = this.pageEnd + 4 * PAGE_HEADER_WORDS;
    this.pageEnd += 4 * PAGE_WORDS;
  }

  private closePage(): void {
    if (this.pageEnd === 0) return;
    const start = this.pageEnd - 4 * PAGE_WORDS;
    setUint64(this.view, start + 8, this.next - start - 4 * PAGE_HEADER_WORDS);
  }

  private closeChunk(): void {
    if (this.pageEnd > 0) this.full.push(new Uint8Array(this.view.buffer, 0, this.pageEnd));
  }
}

/** Writes a whole number below 2^64 without making a bigint of it. */
export function setUint64(view: DataView, at: number, value: number): void {
  view.setUint32(at, value, true);
  view.setUint32(at + 4, value / 2 ** 32, true);
}
