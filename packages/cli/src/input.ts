import { closeSync, fstatSync, openSync, statSync } from "node:fs";
import { fail } from "@ub/diagnostics";
import { formatCount, mayBeJsonObject, START_LENGTH, startsAsBinary } from "@ub/text";
import { UsageError } from "./command";
import { readSome, STDIN } from "./descriptor";
import { onFile } from "./file-error";
import { guardInputs } from "./overwrite";

const MIB = 1 << 20;

/** What diagnostics call an input. */
export function inputName(path: string): string {
  return path === "-" ? "<stdin>" : path;
}

/** Reads a whole file, pipe or device; `-` is stdin. An input past `maxBytes` is refused. */
export function readInput(path: string, maxBytes: number = 512 * MIB): Uint8Array {
  return readChecked(path, maxBytes, () => {});
}

/**
 * Reads a text or JSON input with a library's parser. If its first bytes show it to be of another
 * kind, the parser gets those alone, and so refuses it in its own words before the rest is read.
 */
export function parseInput<T>(
  path: string,
  kind: "text" | "json",
  parse: (input: Uint8Array, options: { file: string }) => T,
  maxBytes: number = 32 * MIB,
): T {
  const options = { file: inputName(path) };
  const bytes = readChecked(path, maxBytes, (start) => {
    if (kind === "json" ? !mayBeJsonObject(start) : startsAsBinary(start)) parse(start, options);
  });
  return parse(bytes, options);
}

function readChecked(
  path: string,
  maxBytes: number,
  checkStart: (start: Uint8Array) => void,
): Uint8Array {
  guardInputs([path]);
  const file = inputName(path);
  return onFile("read", file, () => {
    const fd = path === "-" ? STDIN : openSync(path, "r");
    try {
      const start = readUpTo(fd, Buffer.allocUnsafeSlow(START_LENGTH));
      if (start.length < START_LENGTH) return start;
      checkStart(start);
      return readRest(fd, start, maxBytes) ?? refuseSize(file, maxBytes);
    } finally {
      if (fd !== STDIN) closeSync(fd);
    }
  });
}

function refuseSize(file: string, maxBytes: number): never {
  fail({
    code: "input-too-large",
    place: { file },
    message: `the file is larger than the limit of ${formatCount(Math.floor(maxBytes / MIB))} MiB`,
    fix: "check that this is the right file",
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

/** Gives the whole input, or `undefined` if it is past the limit. A file takes one buffer. */
function readRest(fd: number, start: Uint8Array, maxBytes: number): Uint8Array | undefined {
  const expected = fstatSync(fd).size;
  if (expected > maxBytes) return undefined;
  let buffer = Buffer.allocUnsafeSlow(Math.max(expected, start.length) + 1);
  buffer.set(start);
  const parts = [readUpTo(fd, buffer, start.length)];
  for (let size = parts[0]!.length; size <= maxBytes; size += parts.at(-1)!.length) {
    const ended = parts.at(-1)!.length < buffer.length;
    if (ended) return parts.length === 1 ? parts[0] : Buffer.concat(parts);
    buffer = Buffer.allocUnsafeSlow(MIB);
    parts.push(readUpTo(fd, buffer));
  }
  return undefined;
}

/** Fills a buffer, or as much of it as the input has left, and gives the part that is filled. */
function readUpTo(fd: number, buffer: Uint8Array, filled = 0): Uint8Array {
  for (let count = 1; count > 0 && filled < buffer.length; filled += count) {
    count = readSome(fd, buffer.subarray(filled));
  }
  return buffer.subarray(0, filled);
}
