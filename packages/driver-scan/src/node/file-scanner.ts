import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { type FileFacts, scanFile } from "../file-facts";
import { firstDeclaration, isWide, tailFrom } from "./byte-search";

const BUFFER_SIZE = 1 << 21;

/** Makes a function that scans the files below `root`, reading each into the same buffer. */
export function fileScanner(
  root: string,
  withStructs: boolean,
): (path: string) => FileFacts | undefined {
  const buffer = Buffer.allocUnsafeSlow(BUFFER_SIZE);
  return (path) => {
    const content = readInto(buffer, `${root}/${path}`);
    if (path.endsWith(".h") || isWide(content)) return scanFile({ path, content }, withStructs);
    const first = firstDeclaration(content);
    return first === -1
      ? undefined
      : scanFile({ path, content }, withStructs, tailFrom(content, first));
  };
}

function readInto(buffer: Buffer, file: string): Buffer {
  const descriptor = openSync(file, "r");
  try {
    for (let size = 0; size < buffer.length; ) {
      const count = readSync(descriptor, buffer, size, buffer.length - size, size);
      if (count === 0) return buffer.subarray(0, size);
      size += count;
    }
    return readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
