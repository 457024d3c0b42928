import { existsSync, statSync } from "node:fs";
import { fail, type Place } from "@ub/diagnostics";
import { asBytes, refuseArgument } from "@ub/text";
import { isStream, pathArgument, streamArgument } from "@ub/text/node";
import { MAX_BYTES, tooManyBytes } from "../limits";
import { originOf } from "../origin";
import { readRegularFile } from "./read-file";

export interface LoadedInput {
  readonly bytes: Uint8Array;
  readonly file: string | undefined;
}

/** The path of the input, if that is a folder. */
export function folderOf(input: unknown): string | undefined {
  if (typeof input !== "string" && !(input instanceof URL)) return undefined;
  const path = pathArgument("input", input);
  return existsSync(path) && statSync(path).isDirectory() ? path : undefined;
}

/** Reads a path, a URL or a stream. `file` is what the caller says that bytes came from. */
export async function readInput(input: unknown, file: string | undefined): Promise<LoadedInput> {
  const bytes = asBytes(input);
  if (bytes) return { bytes, file };
  if (isStream(input)) {
    // A stream of a file knows its path, beside which its includes lie.
    const name = file ?? ("path" in input && typeof input.path === "string" ? input.path : file);
    return { bytes: await readStream(input, originOf(name)), file: name };
  }
  if (typeof input !== "string" && !(input instanceof URL)) {
    refuseArgument("input", "a path, a file: URL, bytes or a stream", input);
  }
  const path = pathArgument("input", input);
  return { bytes: readRegularFile(path) ?? missing(path), file: path };
}

async function readStream(stream: AsyncIterable<unknown>, origin: Place): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of streamArgument("input", stream)) {
    size += chunk.length;
    if (size > MAX_BYTES) tooManyBytes(origin);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function missing(file: string): never {
  if (file.includes("/dts-v1/;")) {
    refuseArgument("input", "a path, or the bytes of source, as Buffer.from(text) gives", file);
  }
  fail({
    code: "cannot-read",
    place: { file },
    message: "cannot read: no regular file has this path",
    fix: "check the path",
  });
}
