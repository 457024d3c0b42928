import { decodeText } from "@ub/text";
import { mayBeContinuation } from "../c/live-code";
import type { Tail } from "../file-facts";

// Most C files declare no driver, and those that do have it at their end. Finding that part in the
// bytes leaves about a fortieth of a tree to be decoded and parsed.

const NEWLINE = 0x0a;
const RETURN = 0x0d;
/** A search goes fastest when it starts with a rare letter, so this is the end of `_DRIVER`. */
const MACRO_END = Buffer.from("VER");
const TABLE_TYPE = Buffer.from("udevice_id");

/** Whether text is in UTF-16 or UTF-32, whose bytes cannot be searched for ASCII. */
export function isWide(bytes: Buffer): boolean {
  return bytes[0] === 0 || bytes[1] === 0 || bytes[0]! >= 0xfe;
}

/** An offset in the first line that may bear on a declaration; -1 if the file has none. */
export function firstDeclaration(bytes: Buffer): number {
  let at = bytes.indexOf(MACRO_END);
  while (at !== -1 && !endsMacro(bytes, at)) at = bytes.indexOf(MACRO_END, at + 1);
  if (at === -1) return -1;
  const table = bytes.indexOf(TABLE_TYPE);
  return table === -1 ? at : Math.min(at, table);
}

/** Tests for `T_DRI`, `S_DRI` or `M_DRI` before `VER`: U_BOOT_, UCLASS_ or DM_DRIVER_ALIAS. */
function endsMacro(bytes: Buffer, at: number): boolean {
  return bytes[at - 4] === 0x5f && /^[TSM]_DRI$/.test(bytes.toString("latin1", at - 5, at));
}

/** The file from the line at `offset` on, unless the lines before it are needed to read it. */
export function tailFrom(bytes: Buffer, offset: number): Tail | undefined {
  const start = bytes.lastIndexOf(NEWLINE, offset) + 1;
  if (bytes.includes(RETURN) || mayBeContinuation(bytes, start)) return undefined;
  return { text: decodeText(bytes.subarray(start)), firstLine: 1 + countNewlines(bytes, start) };
}

/** Counts four bytes at a step. The buffer must start on a multiple of four. */
function countNewlines(bytes: Buffer, end: number): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, end >> 2);
  let count = 0;
  for (let i = 0; i < words.length; i++) {
    const word = words[i]! ^ 0x0a0a0a0a;
    // This has a 1 in each byte that was a newline; the product adds them up in its top byte.
    const zeros = ~((((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word) >>> 7) & 0x01010101;
    count += Math.imul(zeros, 0x01010101) >>> 24;
  }
  for (let at = end & ~3; at < end; at++) if (bytes[at] === NEWLINE) count++;
  return count;
}
