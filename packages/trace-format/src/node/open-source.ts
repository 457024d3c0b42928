import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { fail } from "@ub/diagnostics";
import { type ByteSource, findCompressor, readBytes } from "@ub/text";
import type { Input } from "./input";

export interface OpenSource extends ByteSource {
  /** Whether it is gzip data that ends too soon. */
  readonly isCutShort?: boolean;
  close(): void;
}

/** Looks at the start of a long stream, and throws if there is no point in reading the rest. */
export type CheckStart = (start: ByteSource) => void;

const STDIN = 0;

/**
 * A pipe, a stream or gzip data cannot be read twice or out of order, so it is first copied to a
 * temporary file.
 */
export async function openSource(input: Input, checkStart: CheckStart): Promise<OpenSource> {
  const { file } = input;
  const check = (copy: number) => {
    const start = fileSource(copy, file);
    if (!isGzip(start)) checkStart(start);
  };
  let source: OpenSource | undefined;
  try {
    source = await openPlain(input, check);
    if (!isGzip(source)) return source;
    const { unpackGzip } = await import("./gzip");
    const { fd, isCutShort } = await unpackGzip(source, check, file);
    source.close();
    return { ...fileSource(fd, file), isCutShort };
  } catch (error) {
    source?.close();
    // An error on a descriptor does not say which file it was.
    if (error instanceof Error && "syscall" in error) Object.assign(error, { path: file });
    throw error;
  }
}

async function openPlain(input: Input, check: (copy: number) => void): Promise<OpenSource> {
  const { file } = input;
  if ("bytes" in input) return { ...input.bytes, close() {} };
  if ("chunks" in input) {
    const { copyChunks } = await import("./spool");
    return fileSource(await copyChunks(input.chunks, check), file);
  }
  const fd = input.path === "-" ? STDIN : openSync(input.path, "r");
  const source = fileSource(fd, file);
  if (fstatSync(fd).isFile()) return source;
  try {
    const { copyStream } = await import("./spool");
    return fileSource(await copyStream(fd, check), file);
  } finally {
    source.close();
  }
}

function isGzip(source: ByteSource): boolean {
  return findCompressor(readBytes(source, 0, 2))?.name === "gzip";
}

function fileSource(fd: number, file: string): OpenSource {
  let open = true;
  return {
    size: fstatSync(fd).size,
    read(into, position) {
      if (!open) throw new Error(`${file} was read after it was closed`);
      for (let done = 0; done < into.length; ) {
        const count = readSync(fd, into, done, into.length - done, position + done);
        if (count === 0) refuseShrunk(file);
        done += count;
      }
    },
    close() {
      if (open && fd !== STDIN) closeSync(fd);
      open = false;
    },
  };
}

function refuseShrunk(file: string): never {
  fail({
    code: "input-changed",
    place: { file },
    message: "the file became shorter while it was being read",
    fix: "wait until it has been written, and try again",
  });
}
