import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { constants, createGunzip } from "node:zlib";
import { fail } from "@ub/diagnostics";

const CHUNK_BYTES = 1 << 16;
const CHECK_EVERY_BYTES = 1 << 24;

/** Is shown the copy so far, now and then, and throws to stop a stream that is of no use. */
type Check = (copy: number) => void;

/** Copies a pipe or a device to a temporary file, and returns that file's descriptor. */
export function copyStream(fd: number, check: Check): Promise<number> {
  return spool(readChunks(fd), check);
}

/** Unpacks a gzip file to a temporary file. One that is cut short gives what it has. */
export async function unpackGzip(fd: number, check: Check, file: string): Promise<number> {
  const gunzip = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH, chunkSize: CHUNK_BYTES });
  const packed = fs.createReadStream("", { fd, start: 0, autoClose: false });
  packed.on("error", (error) => gunzip.destroy(error)).pipe(gunzip);
  try {
    return await spool(gunzip, check);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith("Z_")) throw error;
    fail({
      code: "gzip-damaged",
      place: { file },
      message: `the gzip data is damaged: ${message}`,
      fix: "copy the file again",
    });
  }
}

async function* readChunks(fd: number): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  for (;;) {
    try {
      const count = fs.readSync(fd, buffer);
      if (count === 0) return;
      yield buffer.subarray(0, count);
    } catch (error) {
      // A parent process may have left an inherited pipe non-blocking.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      await setTimeout(1);
    }
  }
}

async function spool(chunks: AsyncIterable<Uint8Array>, check: Check): Promise<number> {
  const fd = inTemporaryFolder(openUnnamedFile);
  try {
    let unchecked = 0;
    for await (const chunk of chunks) {
      inTemporaryFolder(() => fs.writeFileSync(fd, chunk));
      unchecked += chunk.length;
      if (unchecked < CHECK_EVERY_BYTES) continue;
      check(fd);
      unchecked = 0;
    }
    return fd;
  } catch (error) {
    fs.closeSync(fd);
    throw error;
  }
}

/** The name is removed at once, so that nothing is left behind however the process ends. */
function openUnnamedFile(): number {
  const path = join(tmpdir(), `ub-trace-${process.pid}-${Math.random().toString(36).slice(2)}`);
  const fd = fs.openSync(path, "wx+", 0o600);
  fs.unlinkSync(path);
  return fd;
}

function inTemporaryFolder<T>(operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    fail({
      code: "cannot-spool",
      place: { file: tmpdir() },
      message: `cannot keep a temporary copy of piped or gzip input here (${(error as NodeJS.ErrnoException).code})`,
      fix: "set TMPDIR to a folder with room, or give a plain file",
    });
  }
}
