import type { Column } from "./data";

/** The most bytes that a safe integer takes. */
const LONGEST_NUMBER = 8;
/** Few enough to be the arguments of one call. */
const SLICE_BYTES = 1 << 13;

/** Collects the numbers of a {@link Column}. */
export class ColumnWriter {
  private bytes = new Uint8Array(1 << 10);
  private length = 0;

  push(value: number): void {
    if (this.length + LONGEST_NUMBER > this.bytes.length) {
      const larger = new Uint8Array(2 * this.bytes.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    let rest = value;
    // Times pass 32 bits, where shifts would not do.
    for (; rest >= 128; rest = Math.floor(rest / 128))
      this.bytes[this.length++] = 128 + (rest % 128);
    this.bytes[this.length++] = rest;
  }

  async finish(): Promise<Column> {
    const plain = new Blob([this.bytes.subarray(0, this.length)]).stream();
    let binary = "";
    const reader = plain.pipeThrough<Uint8Array>(new CompressionStream("deflate")).getReader();
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      for (let at = 0; at < read.value.length; at += SLICE_BYTES) {
        binary += String.fromCharCode(...read.value.subarray(at, at + SLICE_BYTES));
      }
    }
    return btoa(binary);
  }
}

export function columnOf(values: Iterable<number>): Promise<Column> {
  const writer = new ColumnWriter();
  for (const value of values) writer.push(Math.round(value));
  return writer.finish();
}
