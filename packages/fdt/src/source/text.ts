import { decodeText } from "@ub/text";

// A string in a devicetree is bytes, in whatever encoding its source has. In a file that is not
// Unicode, each byte above 0x7f is carried through the text as a lone surrogate, and comes out of
// `encodeSource` unchanged.
const RAW_BYTE_BASE = 0xdc00;
const RAW_BYTE = /([\udc80-\udcff])/u;

const ESCAPE = /\\(x[0-9a-fA-F]{0,2}|[0-7]{1,3}|.)/gsu;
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
  const utf8 = new TextEncoder();
  if (!RAW_BYTE.test(text)) return utf8.encode(text);
  const pieces = text.split(RAW_BYTE);
  return Uint8Array.from(
    pieces.flatMap((piece, i) => (i % 2 ? piece.charCodeAt(0) & 0xff : [...utf8.encode(piece)])),
  );
}

/** The bytes between a pair of quotes, or `undefined` if a `\x` there has no digits. */
export function unescapeBytes(quoted: string): Uint8Array | undefined {
  let valid = true;
  const text = quoted.replace(ESCAPE, (_, code: string) => {
    if (code === "x") valid = false;
    const byte = escapedByte(code);
    return byte === undefined ? code : String.fromCharCode(carry(byte));
  });
  return valid ? encodeSource(text) : undefined;
}

/** The file name between the quotes of a line marker or `/incbin/`. */
export function unescapeName(quoted: string): string {
  return /^[ -[\]-~]*$/.test(quoted) ? quoted : new TextDecoder().decode(unescapeBytes(quoted));
}

function escapedByte(code: string): number | undefined {
  if (code[0] === "x") return Number.parseInt(code.slice(1), 16);
  if (/^[0-7]/.test(code)) return Number.parseInt(code, 8) & 0xff;
  const letter = LETTER_ESCAPES.indexOf(code);
  return letter < 0 ? undefined : FIRST_LETTER_ESCAPE + letter;
}

function carry(byte: number): number {
  return byte < 0x80 ? byte : RAW_BYTE_BASE + byte;
}
