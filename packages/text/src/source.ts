import { asBytes, refuseArgument } from "./arguments";

/** Bytes that can be read in any order and more than once, without holding them all in memory. */
export interface ByteSource {
  readonly size: number;
  /** Fills all of `into` with the bytes at `position`. It is never asked for any past `size`. */
  read(into: Uint8Array, position: number): void;
}

/** Bytes, or a source of them, as a source. */
export function sourceArgument(name: string, value: unknown): ByteSource {
  const bytes = asBytes(value);
  if (bytes) {
    return {
      size: bytes.length,
      read: (into, position) => into.set(bytes.subarray(position, position + into.length)),
    };
  }
  // A Node stream has a `read` too, but no size.
  const { size, read } = (value ?? {}) as Partial<ByteSource>;
  if (typeof size === "number" && typeof read === "function") return value as ByteSource;
  return refuseArgument(name, "a Uint8Array, an ArrayBuffer or a ByteSource", value);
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

/** A source with some more bytes after its end. */
export function appendBytes(source: ByteSource, tail: Uint8Array): ByteSource {
  return {
    size: source.size + tail.length,
    read(into, position) {
      const split = Math.min(into.length, Math.max(0, source.size - position));
      if (split > 0) source.read(into.subarray(0, split), position);
      const from = Math.max(0, position - source.size);
      into.set(tail.subarray(from, from + into.length - split), split);
    },
  };
}
