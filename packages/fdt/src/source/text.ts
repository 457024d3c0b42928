import { decodeText } from "@ub/text";

// A string in a devicetree is bytes, in whatever encoding its source has. In a file that is not
// Unicode, each byte above 0x7f is carried through the text as a lone surrogate, and comes out of
// `encodeSource` unchanged.
const RAW_BYTE_BASE = 0xdc00;
const RAW_BYTE = /[\udc80-\udcff]/gu;

const RAW_BYTE_OR_ESCAPE = /\\?[\udc80-\udcff]|\\(x[0-9a-fA-F]{0,2}|[0-7]{1,3}|.)/gsu;
const LETTER_ESCAPES = "abtnvfr";
/** `\a` is 7, and the other letters follow it in order. */
const FIRST_LETTER_ESCAPE = 7;

/** The text of a source file, with `\n` for line endings. */
export function decodeSource(input: Uint8Array | string): string {
  if (typeof input === "string" || isWideText(input)) return decodeText(input);
  try {
    return decodeText(new TextDecoder("utf-8", { fatal: true }).decode(input));
  } catch {
    const hasMark = input[0] === 0xef && input[1] === 0xbb && input[2] === 0xbf;
    let text = "";
    for (let at = hasMark ? 3 : 0; at < input.length; at += 4096) {
      text += String.fromCharCode(...Array.from(input.subarray(at, at + 4096), carry));
    }
    return decodeText(text);
  }
}

/** Whether a file is UTF-16 or UTF-32, by its mark or the zero half of its first character. */
export function isWideText([first, second]: Uint8Array): boolean {
  return first === 0 || second === 0 || first! + second! === 0xff + 0xfe;
}

/** The bytes that a piece of source stands for. */
export function encodeSource(text: string): Uint8Array {
  return encode(text, RAW_BYTE)!;
}

/** The bytes between a pair of quotes, or `undefined` if a `\x` there has no digits. */
export function unescapeBytes(quoted: string): Uint8Array | undefined {
  return encode(quoted, RAW_BYTE_OR_ESCAPE);
}

/** The file name between the quotes of a line marker or `/incbin/`. */
export function unescapeName(quoted: string): string {
  return /^[ -[\]-~]*$/.test(quoted) ? quoted : new TextDecoder().decode(unescapeBytes(quoted));
}

/** UTF-8, but for each match of `special`: a raw byte, or an escape whose code is captured. */
function encode(text: string, special: RegExp): Uint8Array | undefined {
  const utf8 = new TextEncoder();
  const bytes = new Uint8Array(3 * text.length);
  let length = 0;
  let done = 0;
  const copyUpTo = (end: number) => {
    if (end === done) return;
    length += utf8.encodeInto(text.slice(done, end), bytes.subarray(length)).written;
  };
  for (const { 0: match, 1: code, index } of text.matchAll(special)) {
    if (code === "x") return undefined;
    copyUpTo(index);
    const byte = code === undefined ? match.charCodeAt(match.length - 1) : escapedByte(code);
    // Any other character after a backslash stands for itself.
    done = index + (byte === undefined ? 1 : match.length);
    if (byte !== undefined) bytes[length++] = byte;
  }
  copyUpTo(text.length);
  return bytes.subarray(0, length);
}

function escapedByte(code: string): number | undefined {
  if (code[0] === "x") return Number.parseInt(code.slice(1), 16);
  if (/^[0-7]/.test(code)) return Number.parseInt(code, 8);
  const letter = LETTER_ESCAPES.indexOf(code);
  return letter < 0 ? undefined : FIRST_LETTER_ESCAPE + letter;
}

function carry(byte: number): number {
  return byte < 0x80 ? byte : RAW_BYTE_BASE + byte;
}
