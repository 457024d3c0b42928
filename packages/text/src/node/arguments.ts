import { fileURLToPath } from "node:url";
import { asBytes, refuseArgument } from "../arguments";

/** A path, given as a string or as a `file:` URL. */
export function pathArgument(name: string, value: unknown): string {
  if (value instanceof URL && value.protocol === "file:") return fileURLToPath(value);
  if (typeof value !== "string") return refuseArgument(name, "a path or a file: URL", value);
  return value.startsWith("file://") ? fileURLToPath(value) : value;
}

/** Whether a value is a Node stream, a web stream or another source of chunks to wait for. */
export function isStream(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.asyncIterator in value;
}

/** A stream's chunks as bytes. Text, from a stream that was given an encoding, becomes UTF-8. */
export async function* streamArgument(
  name: string,
  stream: AsyncIterable<unknown>,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of stream) {
    if (typeof chunk === "string") yield Buffer.from(chunk);
    else yield asBytes(chunk) ?? refuseArgument(`each chunk of ${name}`, "bytes or text", chunk);
  }
}
