/** Bytes that can be read in any order and more than once, without holding them all in memory. */
export interface ByteSource {
  readonly size: number;
  /** Fills all of `into` with the bytes at `position`. It is never asked for any past `size`. */
  read(into: Uint8Array, position: number): void;
}

export function toSource(input: Uint8Array | ByteSource): ByteSource {
  if ("read" in input) return input;
  return {
    size: input.length,
    read: (into, position) => into.set(input.subarray(position, position + into.length)),
  };
}

/** Copies up to `length` bytes: fewer if the source ends first. */
export function readBytes(source: ByteSource, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(Math.max(0, Math.min(length, source.size - position)));
  if (bytes.length > 0) source.read(bytes, position);
  return bytes;
}

export function readView(source: ByteSource, position: number, length: number): DataView {
  return new DataView(readBytes(source, position, length).buffer);
}

/** Recognises the kinds of file that are given by mistake, or that need another reader. */
export function sniff(source: ByteSource): "gzip" | "elf" | "trace.dat" | undefined {
  const start = String.fromCharCode(...readBytes(source, 0, 10));
  if (start.startsWith("\x1f\x8b")) return "gzip";
  if (start.startsWith("\x7fELF")) return "elf";
  return start === "\x17\x08\x44tracing" ? "trace.dat" : undefined;
}
