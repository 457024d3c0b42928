import type { ByteSource } from "@ub/text";

const CHUNK_BYTES = 1 << 18;
const [BACKSPACE, LF, CR, ESC] = [8, 10, 13, 27];

/** Takes the line in `bytes` from `start` to `end`, which is there only during the call. */
export type TakeLine = (bytes: Uint8Array, start: number, end: number, line: number) => void;

/**
 * Splits a log into its lines that are not empty, without colours and other escape sequences. Zero
 * bytes are dropped, which also turns the ASCII in UTF-16 and UTF-32 into plain ASCII.
 */
export function splitLines(source: ByteSource, take: TakeLine): void {
  const buffer = new Uint8Array(Math.min(CHUNK_BYTES, source.size) + 1);
  const ends = { feeds: 0, returns: 0 };
  let held = 0;
  for (let position = 0; position < source.size; ) {
    const fresh = buffer.subarray(held, Math.min(CHUNK_BYTES, held + source.size - position));
    source.read(fresh, position);
    position += fresh.length;
    let end = held + dropZeros(fresh);
    const isLast = position === source.size;
    if (isLast) buffer[end++] = LF;
    let start = splitChunk(buffer, end, ends, take);
    // No line of use is this long, but one may follow noise without a break.
    if (end - start > CHUNK_BYTES / 2) {
      take(buffer, start, end - 256, ends.feeds + 1);
      start = end - 256;
    }
    buffer.copyWithin(0, start, end);
    held = end - start;
  }
}

/** Gives the start of the line that the chunk leaves unfinished. */
function splitChunk(
  bytes: Uint8Array,
  end: number,
  ends: { feeds: number; returns: number },
  take: TakeLine,
): number {
  let start = 0;
  let isPlain = true;
  for (let at = 0; at < end; at++) {
    const byte = bytes[at]!;
    if (byte > ESC) continue;
    if (byte === LF || byte === CR) {
      const stop = isPlain ? at : dropEscapes(bytes, start, at);
      if (stop > start) take(bytes, start, stop, (ends.feeds || ends.returns) + 1);
      if (byte === LF) ends.feeds++;
      else ends.returns++;
      start = at + 1;
      isPlain = true;
    } else if (byte === ESC || byte === BACKSPACE) {
      isPlain = false;
    }
  }
  return start;
}

function dropZeros(bytes: Uint8Array): number {
  let length = bytes.indexOf(0);
  if (length < 0) return bytes.length;
  for (let at = length; at < bytes.length; at++) {
    if (bytes[at] !== 0) bytes[length++] = bytes[at]!;
  }
  return length;
}

/** Cleans a line in place, and gives its new end. */
function dropEscapes(bytes: Uint8Array, start: number, end: number): number {
  let to = start;
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if (byte === BACKSPACE) to = Math.max(start, to - 1);
    else if (byte === ESC) at = endOfEscape(bytes, at, end);
    else bytes[to++] = byte;
  }
  return to;
}

/** ECMA-48: `ESC [`, parameters and a letter; or `ESC`, punctuation and one more character. */
function endOfEscape(bytes: Uint8Array, first: number, end: number): number {
  const isControlSequence = bytes[first + 1] === 0x5b;
  let at = first + (isControlSequence ? 2 : 1);
  while (at < end && bytes[at]! >= 0x20 && bytes[at]! < (isControlSequence ? 0x40 : 0x30)) at++;
  return at;
}
