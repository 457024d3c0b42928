import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { decodeText } from "@ub/text";
import type { Extent } from "../build-index";
import { DTD_WORDS, type FileFacts, scanFile } from "../file-facts";
import { firstDeclaration, isWide, tailFrom } from "./byte-search";

const BUFFER_SIZE = 1 << 21;

/** Makes a function that scans the files below `root`, reading each into the same buffer. */
export function fileScanner(
  root: string,
  { structs, dtdStructs }: Extent,
): (path: string) => FileFacts | undefined {
  const buffer = Buffer.allocUnsafeSlow(BUFFER_SIZE);
  return (path) => {
    const content = readInto(buffer, `${root}/${path}`);
    const facts = structs || path.endsWith(".c") ? scanBytes(path, content, structs) : undefined;
    if (!dtdStructs) return facts;
    const text = isWide(content) ? decodeText(content) : content;
    const mentionsDtd = DTD_WORDS.some((word) => text.includes(word));
    return mentionsDtd ? { ...facts, file: path, mentionsDtd } : facts;
  };
}

function scanBytes(path: string, content: Buffer, withStructs: boolean): FileFacts | undefined {
  if (path.endsWith(".h") || isWide(content)) return scanFile({ path, content }, withStructs);
  const first = firstDeclaration(content);
  if (first === -1) return undefined;
  return scanFile({ path, content }, withStructs, tailFrom(content, first));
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
