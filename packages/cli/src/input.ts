import { closeSync, fstatSync, openSync, readFileSync, statSync } from "node:fs";
import { fail } from "@ub/diagnostics";
import { formatCount } from "@ub/text";
import { UsageError } from "./command";
import { readSome, STDIN } from "./descriptor";
import { onFile } from "./file-error";

const MIB = 1 << 20;

/** What diagnostics call an input. */
export function inputName(path: string): string {
  return path === "-" ? "<stdin>" : path;
}

/** Reads a whole file, pipe or device; `-` is stdin. An input past `maxBytes` is refused. */
export function readInput(path: string, maxBytes: number = 512 * MIB): Uint8Array {
  const file = inputName(path);
  const checkSize = (size: number) => {
    if (size <= maxBytes) return;
    fail({
      code: "input-too-large",
      place: { file },
      message: `the file is larger than the limit of ${formatCount(Math.floor(maxBytes / MIB))} MiB`,
      fix: "check that this is the right file",
    });
  };
  return onFile("read", file, () => {
    const fd = path === "-" ? STDIN : openSync(path, "r");
    try {
      const stats = fstatSync(fd);
      checkSize(stats.size);
      return stats.isFile() ? readFileSync(fd) : readToEnd(fd, checkSize);
    } finally {
      if (fd !== STDIN) closeSync(fd);
    }
  });
}

/** A pipe can be read only once, so a second input from it would look empty. */
export function refuseSharedPipe(inputs: readonly (string | undefined)[]): void {
  for (const [i, path] of inputs.entries()) {
    if (path === undefined || inputs.indexOf(path) === i) continue;
    if (path === "-") throw new UsageError("only one input can be stdin");
    if (statSync(path, { throwIfNoEntry: false })?.isFIFO()) {
      throw new UsageError(`only one input can come from the pipe '${path}': save it to a file`);
    }
  }
}

function readToEnd(fd: number, checkSize: (size: number) => void): Uint8Array {
  const buffer = new Uint8Array(MIB);
  const parts: Uint8Array[] = [];
  let size = 0;
  for (let count = readSome(fd, buffer); count > 0; count = readSome(fd, buffer)) {
    size += count;
    checkSize(size);
    parts.push(buffer.slice(0, count));
  }
  return Buffer.concat(parts);
}
