import type { ReadStream } from "node:fs";
import { asBytes, type ByteSource, refuseArgument, sourceArgument } from "@ub/text";
import { isStream, pathArgument, streamArgument } from "@ub/text/node";

/** A file's path or `file:` URL, `-` for stdin, its bytes, or a stream of them. */
export type TraceInput =
  string | URL | Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array | string>;

/** A checked {@link TraceInput}, with what diagnostics call it. */
export type Input = { readonly file: string } & (
  | { readonly path: string }
  | { readonly bytes: ByteSource }
  | { readonly chunks: AsyncIterable<Uint8Array> }
);

export function inputArgument(name: string, value: unknown, unnamed: string): Input {
  if (typeof value === "string" || value instanceof URL) {
    const path = pathArgument(name, value);
    return { file: path === "-" ? "<stdin>" : path, path };
  }
  if (asBytes(value)) return { file: unnamed, bytes: sourceArgument(name, value) };
  if (!isStream(value))
    return refuseArgument(name, "a path, a file: URL, bytes or a stream", value);
  const stream = value as Partial<ReadStream>;
  // An error before its turn would end the process. The stream throws it again when it is read.
  stream.on?.("error", () => {});
  const file = typeof stream.path === "string" ? stream.path : unnamed;
  return { file, chunks: streamArgument(name, value) };
}
