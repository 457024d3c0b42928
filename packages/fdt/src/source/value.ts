import type { Place } from "@ub/diagnostics";
import { MAX_BYTES, tooManyBytes } from "../limits";
import { BytePool } from "./byte-pool";
import { type Label, NONE, type Value, type ValueReference } from "./draft";
import { parseInteger, SMALL_LITERAL } from "./expression";
import { parseLabels, parseReference } from "./names";
import type { Scanner } from "./scanner";
import { encodeSource, unescapeBytes, unescapeName } from "./text";

const PLAIN_STRING = /"[ !#-[\]-~]*"/y;
const ELEMENT_BITS = /(?:8|16|32|64|0[xX]0*(?:8|[124]0)|0+(?:[124]0|100))(?:ULL|UL|LL|U|L)?(?!\w)/y;
/** A whole word of bytes at once, for speed; else one byte, since a label may follow with no space. */
const BYTES = /(?:[0-9a-fA-F]{2}){1,64}(?![\w:])|[0-9a-fA-F]{2}/y;
/** Holds the place of a phandle, and stays if an overlay leaves it to the base tree. */
export const UNRESOLVED_PHANDLE = 0xffffffff;

/** Reads what follows the `=` of a property. */
export class ValueParser {
  private readonly pool = new BytePool();
  private readonly references: ValueReference[] = [];
  private readonly labels: Label[] = [];

  constructor(private readonly scanner: Scanner) {}

  parse(): Value {
    const { scanner } = this;
    do {
      const first = scanner.peek();
      if (first !== "<" && first !== '"') this.parseLabels();
      this.parsePart();
      if (scanner.peek() === ";") break;
      this.parseLabels();
    } while (scanner.accept(","));
    return {
      bytes: this.pool.finish(),
      references: drain(this.references),
      labels: drain(this.labels),
    };
  }

  private parsePart(): void {
    const { scanner } = this;
    const next = scanner.peek();
    if (next === '"') this.parseString();
    else if (next === "&") this.parseReference("path");
    else if (scanner.accept("<")) this.parseCells(32);
    else if (scanner.accept("[")) this.parseBytes();
    else if (scanner.accept("/bits/")) this.parseSizedCells();
    else if (scanner.accept("/incbin/")) this.parseIncbin();
    else scanner.unexpected("a value", 'write "text", <cells>, [bytes] or &label');
  }

  private parseString(): void {
    const { scanner, pool } = this;
    const plain = scanner.match(PLAIN_STRING);
    if (plain !== undefined) {
      pool.addAscii(plain.slice(1, -1));
    } else {
      const place = scanner.place();
      const fix = "write \\x41, or \\\\x for a backslash and an x";
      const quoted = scanner.quoted('"');
      if (quoted.includes("\0")) this.warnOfNul(quoted, place);
      pool.addBytes(
        unescapeBytes(quoted) ??
          scanner.syntaxError("\\x has no hexadecimal digit after it", fix, place),
      );
    }
    pool.addNumber(0, 1);
  }

  /** dtc takes the byte as it is, but few editors show it. `quote` is where the string starts. */
  private warnOfNul(quoted: string, quote: Place): void {
    const lines = quoted.slice(0, quoted.indexOf("\0")).split("\n");
    const { line = 1, column = 1, lineText: _, ...rest } = quote;
    this.scanner.problems.warn({
      code: "nul-in-string",
      place:
        lines.length === 1
          ? { ...quote, column: column + 1 + lines[0]!.length }
          : { ...rest, line: line + lines.length - 1 },
      message: "this string has a NUL byte in it, which makes it two strings",
      fix: 'remove the byte, or write "one", "two"',
    });
  }

  private parseSizedCells(): void {
    const literal = this.scanner.match(ELEMENT_BITS) ?? this.scanner.unexpected("8, 16, 32 or 64");
    this.scanner.expect("<");
    this.parseCells(Number(literal.replace(/[UL]+$/, "").replace(/^0(?=\d)/, "0o")));
  }

  private parseCells(bits: number): void {
    const { scanner } = this;
    for (let next = scanner.peek(); next !== ">"; next = scanner.peek()) {
      if (next === "&") {
        this.parsePhandle(bits);
        continue;
      }
      const small = bits === 32 ? scanner.match(SMALL_LITERAL) : undefined;
      if (small !== undefined) this.pool.addCell(Number(small));
      else if (next === "(" || !this.parseLabels()) this.parseElement(bits);
    }
    scanner.expect(">");
  }

  private parseElement(bits: number): void {
    const place = this.scanner.place();
    const { value, text } = this.scanner.withText(parseCell);
    if (bits === 32 && value <= 0xffffffffn) {
      this.pool.addCell(Number(value));
      return;
    }
    // A negative number has all its high bits set, and is cut down to size.
    const high = BigInt.asIntN(64, value) >> BigInt(bits);
    if (high !== 0n && high !== -1n) {
      this.scanner.problems.error({
        code: "value-out-of-range",
        place,
        message: `0x${value.toString(16)} does not fit in ${bits} bits`,
        fix: "split it into several cells, or choose a wider size with /bits/",
      });
    } else if (high === -1n && bits < 64 && !isMeantAsNegative(value, text, bits)) {
      this.scanner.problems.warn({
        code: "high-bits-cut",
        place,
        message: `0x${value.toString(16)} is cut down to ${bits} bits, which leaves 0x${BigInt.asUintN(bits, value).toString(16)}`,
        fix: "split it into several cells, choose a wider size with /bits/, or mask it with &",
      });
    }
    if (bits === 64) this.pool.addNumber(Number(value >> 32n), 4);
    this.pool.addNumber(Number(BigInt.asUintN(32, value)), Math.min(bits / 8, 4));
  }

  private parsePhandle(bits: number): void {
    if (bits !== 32) {
      const message = `a phandle has 32 bits, and cannot be in a list of ${bits}-bit numbers`;
      this.scanner.syntaxError(message, "put it in a <...> of its own");
    }
    this.parseReference("phandle");
    this.pool.addCell(UNRESOLVED_PHANDLE);
  }

  private parseReference(kind: ValueReference["kind"]): void {
    const { target, place } = parseReference(this.scanner);
    this.references.push({ target, place, kind, offset: this.pool.length });
  }

  private parseBytes(): void {
    const { scanner } = this;
    for (this.parseLabels(); !scanner.accept("]"); this.parseLabels()) {
      const digits =
        scanner.match(BYTES) ??
        scanner.unexpected("a byte or ']'", "write two hexadecimal digits for each, with no 0x");
      this.pool.addHex(digits);
    }
  }

  private parseIncbin(): void {
    const { scanner, pool } = this;
    scanner.expect("(");
    const place = scanner.place();
    const { content } = scanner.readFile(unescapeName(scanner.quoted('"')), place);
    const whole = typeof content === "string" ? encodeSource(content) : content;
    const bytes = scanner.accept(",") ? this.parseSlice(whole, place) : whole;
    scanner.expect(")");
    if (pool.total + pool.length + bytes.length > MAX_BYTES) tooManyBytes(place);
    pool.addBytes(bytes);
  }

  private parseSlice(file: Uint8Array, place: Place): Uint8Array {
    const offset = parseInteger(this.scanner, "an offset");
    this.scanner.expect(",");
    const length = parseInteger(this.scanner, "a length");
    const bytes = file.subarray(Number(offset), Number(offset + length));
    // A length of -1 asks for the rest of the file.
    if (bytes.length < length && BigInt.asIntN(64, length) !== -1n) {
      this.scanner.problems.warn({
        code: "incbin-short",
        place,
        message: `the file has only ${bytes.length} of the ${length} bytes wanted at offset ${offset}`,
        fix: "correct the offset or the length",
      });
    }
    return bytes;
  }

  /** Returns whether there were any. */
  private parseLabels(): boolean {
    const labels = parseLabels(this.scanner);
    if (labels.length === 0) return false;
    for (const label of labels) this.labels.push(label);
    return true;
  }
}

function parseCell(scanner: Scanner): bigint {
  return parseInteger(scanner, "a number, a reference or '>'");
}

/** Tells a mask such as `~7`, or a negative number that fits, from an address with high bits set. */
function isMeantAsNegative(value: bigint, text: string, bits: number): boolean {
  if (text.includes("~")) return true;
  return text.includes("-") && BigInt.asIntN(bits, value) === BigInt.asIntN(64, value);
}

function drain<T>(list: T[]): readonly T[] {
  return list.length === 0 ? NONE : list.splice(0);
}
