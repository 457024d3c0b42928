import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fail } from "@ub/diagnostics";

const CHECK_EVERY_BYTES = 1 << 24;

/** Is shown the copy so far, now and then, and throws to stop a stream that is of no use. */
export type Check = (copy: number) => void;

export type Append = (chunk: Uint8Array) => void;

/** Gathers what `produce` appends in a temporary file, and returns that file's descriptor. */
export async function spool(
  check: Check,
  produce: (append: Append) => Promise<void>,
): Promise<number> {
  const fd = inTemporaryFolder(openUnnamedFile);
  let unchecked = 0;
  try {
    await produce((chunk) => {
      inTemporaryFolder(() => fs.writeFileSync(fd, chunk));
      unchecked += chunk.length;
      if (unchecked < CHECK_EVERY_BYTES) return;
      check(fd);
      unchecked = 0;
    });
    return fd;
  } catch (error) {
    fs.closeSync(fd);
    throw error;
  }
}

/** Copies a pipe or a device to a temporary file. */
export function copyStream(fd: number, check: Check): Promise<number> {
  const buffer = new Uint8Array(1 << 16);
  return spool(check, async (append) => {
    for (let count = await readSome(fd, buffer); count > 0; count = await readSome(fd, buffer)) {
      append(buffer.subarray(0, count));
    }
  });
}

/** Copies a Node stream or a web stream to a temporary file. */
export function copyChunks(chunks: AsyncIterable<Uint8Array>, check: Check): Promise<number> {
  return spool(check, async (append) => {
    for await (const chunk of chunks) append(chunk);
  });
}

/** A parent process may have left an inherited pipe non-blocking. */
async function readSome(fd: number, into: Uint8Array): Promise<number> {
  for (;;) {
    try {
      return fs.readSync(fd, into);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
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
    const { code } = error as NodeJS.ErrnoException;
    fail({
      code: "cannot-spool",
      place: { file: tmpdir() },
      message: `cannot keep a temporary copy of piped or gzip input here (${code})`,
      fix: "set TMPDIR to a folder with room, or give a plain file",
    });
  }
}
