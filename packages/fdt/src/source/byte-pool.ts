import { MAX_BYTES, tooManyBytes } from "../limits";

const CHUNK_SIZE = 1 << 16;

/** Builds values one after another in shared chunks: a buffer for each would cost more than parsing. */
export class BytePool {
  private chunk = new Uint8Array(CHUNK_SIZE);
  private view = new DataView(this.chunk.buffer);
  private start = 0;
  private end = 0;
  /** The bytes of all finished values. */
  total = 0;

  /** The length so far of the value being built. */
  get length(): number {
    return this.end - this.start;
  }

  /** Adds the low `size` bytes of a number below 2^32, big-endian. */
  addNumber(value: number, size: number): void {
    this.reserve(size);
    for (let shift = 8 * size - 8; shift >= 0; shift -= 8) this.chunk[this.end++] = value >>> shift;
  }

  addCell(value: number): void {
    this.reserve(4);
    this.view.setUint32(this.end, value);
    this.end += 4;
  }

  addAscii(text: string): void {
    this.reserve(text.length);
    const { chunk, end } = this;
    for (let i = 0; i < text.length; i++) chunk[end + i] = text.charCodeAt(i);
    this.end += text.length;
  }

  /** Adds a byte for each pair of hexadecimal digits. */
  addHex(digits: string): void {
    this.reserve(digits.length / 2);
    for (let i = 0; i < digits.length; i += 2) {
      this.chunk[this.end++] = 16 * digitAt(digits, i) + digitAt(digits, i + 1);
    }
  }

  addBytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.chunk.set(bytes, this.end);
    this.end += bytes.length;
  }

  /** Ends the value being built, and returns it. */
  finish(): Uint8Array {
    const value = this.chunk.subarray(this.start, this.end);
    this.total += value.length;
    this.start = this.end;
    return value;
  }

  private reserve(size: number): void {
    if (this.end + size <= this.chunk.length) return;
    if (this.total + this.length + size > MAX_BYTES) tooManyBytes({});
    const begun = this.chunk.subarray(this.start, this.end);
    this.chunk = new Uint8Array(2 * begun.length + size + CHUNK_SIZE);
    this.view = new DataView(this.chunk.buffer);
    this.chunk.set(begun);
    this.start = 0;
    this.end = begun.length;
  }
}

function digitAt(digits: string, i: number): number {
  const code = digits.charCodeAt(i);
  // The low four bits of 'a' and of 'A' are 1.
  return (code & 15) + (code > 0x39 ? 9 : 0);
}
