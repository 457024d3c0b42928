/**
 * Decodes a text file as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order
 * mark, else Latin-1. Every kind of line ending becomes `\n`.
 */
export function decodeText(input: Uint8Array | string): string {
  const text = typeof input === "string" ? input : decodeBytes(input);
  return text.replace(/^\ufeff+/, "").replace(/\r\r?\n|\r/g, "\n");
}

function decodeBytes(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  // Without a mark, the zero bytes of an ASCII first character give a wide encoding away.
  const little = (a === 0xff && b === 0xfe) || (a !== 0 && b === 0);
  const big = (a === 0xfe && b === 0xff) || (a === 0 && b !== 0 && b !== undefined);
  if (little && c === 0 && d === 0) return decodeUtf32(bytes, true);
  if (a === 0 && b === 0 && d) return decodeUtf32(bytes, false);
  if (little || big) return new TextDecoder(little ? "utf-16le" : "utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const marked = a === 0xef && b === 0xbb && c === 0xbf;
    return new TextDecoder(marked ? "utf-8" : "latin1").decode(bytes);
  }
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = view.getUint32(at, littleEndian);
    text += point <= 0x10ffff ? String.fromCodePoint(point) : "\ufffd";
  }
  return text;
}
