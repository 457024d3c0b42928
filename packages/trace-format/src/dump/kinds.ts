import type { ByteSource } from "@ub/text";
import { readPacked } from "../packed/read";
import { readLiveBuffer } from "./live-buffer";
import { type Found, type Reader, type ReadingContext, readLists } from "./read";

/**
 * The kinds of bytes that hold a trace, whether they come from a file or from a console log. A kind
 * that is told by likeness alone comes after those with a signature.
 */
const KINDS: readonly Reader[] = [readLiveBuffer, readPacked, readLists];

export function readAnyKind(source: ByteSource, context: ReadingContext): Found | undefined {
  for (const read of KINDS) {
    const found = read(source, context);
    if (found) return found;
  }
  return undefined;
}
