// A wrong file may be huge, and decoding it takes several times its size. These look at its start.
import { decodeText } from "./decode";

/** How much of a file is looked at. */
export const START_LENGTH = 4096;

/** Whether a file starts with more control characters than text has, in any encoding. */
export function startsAsBinary(input: Uint8Array | string): boolean {
  const start = decodeStart(input);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being counted
  const controls = start.match(/[\x00-\x08\x0e-\x1a\x1c-\x1f]/g) ?? [];
  return controls.length > start.length / 32;
}

/** Whether a file's start leaves it possible that it is a JSON object. */
export function mayBeJsonObject(input: Uint8Array | string): boolean {
  return /^\s*(\{\s*(["}]|$)|$)/.test(decodeStart(input));
}

function decodeStart(input: Uint8Array | string): string {
  return decodeText(
    typeof input === "string" ? input.slice(0, START_LENGTH) : input.subarray(0, START_LENGTH),
  );
}
