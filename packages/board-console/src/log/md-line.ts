// A line of `md` is an address, up to 16 bytes as words, and the same bytes as characters:
//   4e000020: 0002c610 0003d360 000675c4 0003d300  ....`....u......
// The words are numbers and the characters are in the order of memory. So the characters tell the
// board's byte order, and show most damage to the line.
import { LINE_BYTES } from "../u-boot";

/** Bits for the byte orders in which a line's characters agree with its words. */
export const Fits = { neither: 0, little: 1, big: 2, both: 3 } as const;

const [SPACE, DOT, COLON] = [0x20, 0x2e, 0x3a];
/** Spaces before the characters: 2 since v2021.10, and 4 before. */
const GAPS = [2, 4] as const;

const DIGITS = Int8Array.from({ length: 256 }, (_, code) => {
  const digit = Number.parseInt(String.fromCharCode(code), 16);
  return Number.isNaN(digit) ? -1 : digit;
});
const SHOWN = Uint8Array.from({ length: 256 }, (_, code) =>
  code >= SPACE && code < 0x7f ? code : DOT,
);

/** One line at a time, in fields that each `parse` overwrites. A log has millions. */
export class MdLine {
  /** The halves of the address, as signed numbers. */
  high = 0;
  low = 0;
  wordBytes = 0;
  /** The bytes as printed: each word has its most significant byte first. */
  readonly bytes: Uint8Array = new Uint8Array(LINE_BYTES);
  length = 0;
  /** Whether the line goes on after its words. */
  hasCharacters = false;
  fits: number = Fits.both;

  /** Whether this text is such a line, after any prefix. */
  parse(text: Uint8Array, start: number, end: number): boolean {
    for (let at = start + 8; at < end - 3; at++) {
      if (text[at] !== COLON || text[at + 1] !== SPACE) continue;
      if (this.parseAddress(text, start, at) && this.parseWords(text, at + 1, end)) return true;
    }
    return false;
  }

  /** Whether some character is other than a dot, so that agreeing means something. */
  isTelling(): boolean {
    for (let i = 0; i < this.length; i++) if (SHOWN[this.bytes[i]!] !== DOT) return true;
    return false;
  }

  private parseAddress(text: Uint8Array, start: number, colon: number): boolean {
    let [high, low, digits] = [0, 0, 0];
    for (; colon - digits > start && digits <= 16; digits++) {
      const digit = DIGITS[text[colon - digits - 1]!]!;
      if (digit < 0) break;
      if (digits < 8) low |= digit << (4 * digits);
      else high |= digit << (4 * digits);
    }
    this.high = high;
    this.low = low;
    return digits >= 8 && digits <= 16;
  }

  /** `first` is the space before the first word. */
  private parseWords(text: Uint8Array, first: number, end: number): boolean {
    const { bytes } = this;
    let digits = 0;
    while (first + 1 + digits < end && DIGITS[text[first + 1 + digits]!]! >= 0) digits++;
    if (digits < 2 || digits > 16 || digits & (digits - 1)) return false;
    let at = first;
    let length = 0;
    while (length < LINE_BYTES && at + digits < end && text[at + 1] !== SPACE) {
      if (text[at++] !== SPACE) return false;
      for (const stop = at + digits; at < stop; at += 2) {
        const byte = (DIGITS[text[at]!]! << 4) | DIGITS[text[at + 1]!]!;
        if (byte < 0) return false;
        bytes[length++] = byte;
      }
    }
    if (at < end && text[at] !== SPACE) return false;
    this.wordBytes = digits >> 1;
    this.length = length;
    // A short line is padded, so that its characters are in line with the others'.
    this.compare(text, at, first + (LINE_BYTES / this.wordBytes) * (digits + 1), end);
    return true;
  }

  private compare(text: Uint8Array, wordsEnd: number, paddingEnd: number, end: number): void {
    let at = wordsEnd;
    while (at < end && text[at] === SPACE) at++;
    this.hasCharacters = at < end;
    this.fits = this.hasCharacters ? Fits.neither : Fits.both;
    // The characters may begin with spaces, so a wide gap may be either.
    if (at >= paddingEnd + GAPS[0]) this.fits |= this.fitsAt(text, paddingEnd + GAPS[0], end);
    if (at >= paddingEnd + GAPS[1]) this.fits |= this.fitsAt(text, paddingEnd + GAPS[1], end);
  }

  /** Editors trim the spaces at the end of a line, and terminals cut long ones. */
  private fitsAt(text: Uint8Array, start: number, end: number): number {
    const { bytes } = this;
    const mirror = this.wordBytes - 1;
    let fits: number = Fits.both;
    for (let i = 0, count = Math.min(this.length, end - start); i < count; i++) {
      const character = text[start + i];
      if (character !== SHOWN[bytes[i]!]) fits &= ~Fits.big;
      if (character !== SHOWN[bytes[i ^ mirror]!]) fits &= ~Fits.little;
    }
    return fits;
  }
}
