import { UsageError } from "@ub/cli";
import { encodeStrings } from "@ub/fdt";

/** What the `-t` of fdtget and fdtput names. */
export interface ValueType {
  readonly letter: "s" | "r" | "i" | "u" | "x";
  /** The bytes in each number, if the type says. */
  readonly width: number | undefined;
}

export const TYPES = "s for strings; i, u or x for numbers, after b, h, l or ll for 8 to 64 bits";

const WIDTHS: Readonly<Record<string, number>> = { b: 1, hh: 1, h: 2, l: 4, ll: 8 };

export function parseType(text: string): ValueType {
  const [, size = "", letter] = /^(b|hh?|ll?)?([sriux])$/.exec(text) ?? [];
  if (!letter) throw new UsageError(`--type is ${TYPES}; not '${text}'`);
  return { letter: letter as ValueType["letter"], width: WIDTHS[size] };
}

/** A value's numbers as text. Its length is a multiple of their width. */
export function formatNumbers(value: Uint8Array, letter: string, width: number): string[] {
  const view = Buffer.from(value.buffer, value.byteOffset, value.length);
  return Array.from({ length: value.length / width }, (_, i) => {
    const number = BigInt(`0x${view.toString("hex", i * width, (i + 1) * width)}`);
    if (letter === "x") return number.toString(16);
    return String(letter === "i" ? BigInt.asIntN(8 * width, number) : number);
  });
}

export function encodeWords(
  words: readonly string[],
  { letter, width = 4 }: ValueType,
): Uint8Array {
  if (letter === "s") return encodeStrings(words);
  if (letter === "r")
    throw new UsageError(`set takes a file's bytes as '/incbin/("FILE")', not -t r`);
  const digits = words.map((word) => {
    const number = parseWord(word, letter);
    const cut = BigInt.asUintN(8 * width, number);
    if (cut !== number && BigInt.asIntN(8 * width, number) !== number) {
      throw new UsageError(`${word} does not fit in ${8 * width} bits`);
    }
    return cut.toString(16).padStart(2 * width, "0");
  });
  return Buffer.from(digits.join(""), "hex");
}

/** As `scanf` reads it: with `i`, a leading 0 means octal. */
function parseWord(word: string, letter: string): bigint {
  const [, sign, digits = ""] = /^([-+]?)(.*)$/s.exec(word)!;
  const isHex = /^0x[\da-f]+$/i.test(digits);
  const isOctal = letter === "i" && /^0\d/.test(digits);
  const [pattern, prefix] =
    letter === "x" ? [/^[\da-f]+$/i, "0x"] : isOctal ? [/^[0-7]+$/, "0o"] : [/^\d+$/, ""];
  if (!isHex && !pattern.test(digits))
    throw new UsageError(`'${word}' is not a number of type ${letter}`);
  const number = BigInt(isHex ? digits : prefix + digits);
  return sign === "-" ? -number : number;
}
