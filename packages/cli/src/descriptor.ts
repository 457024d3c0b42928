import { fstatSync, readSync, statSync, write, writeSync } from "node:fs";

// The commands use descriptors, not `process.stdout`: Node's streams cost start-up time, and they
// buffer without limit when a slow reader is at the other end of a pipe.
export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

export function writeFully(fd: number, content: Uint8Array | string): void {
  // Text is nearly always taken whole, and then needs no buffer, which would wait to be collected.
  let done = typeof content === "string" ? whenReady(() => writeSync(fd, content)) : 0;
  if (typeof content === "string" && done === Buffer.byteLength(content)) return;
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  while (done < bytes.length) {
    done += whenReady(() => writeSync(fd, bytes, done));
  }
}

export function isTerminal(fd: typeof STDOUT | typeof STDERR): boolean {
  // Touching `process.stdout` loads Node's streams, so the cheap tests go first.
  const stats = fstatSync(fd);
  if (!stats.isCharacterDevice()) return false;
  if (stats.rdev === statSync("/dev/null", { throwIfNoEntry: false })?.rdev) return false;
  return process[fd === STDOUT ? "stdout" : "stderr"].isTTY;
}

export function isStdoutTerminal(): boolean {
  return isTerminal(STDOUT);
}

/** Starts a write to a file on another thread. Gives the function that completes it, or throws. */
export function startWrite(fd: number, content: Uint8Array | string): Promise<() => void> {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  // After a failure the whole write is tried again here, which throws the error where it is wanted.
  return new Promise((resolve) => {
    write(fd, bytes, (error, done) =>
      resolve(() => writeFully(fd, bytes.subarray(error ? 0 : done))),
    );
  });
}

/** Reads what a pipe or file has next. Returns the count of bytes, 0 at the end. */
export function readSome(fd: number, into: Uint8Array): number {
  return whenReady(() => readSync(fd, into));
}

/** A parent process may have left an inherited pipe or terminal non-blocking. */
function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}
