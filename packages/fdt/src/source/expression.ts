import type { Place } from "@ub/diagnostics";
import { MAX_DEPTH } from "../limits";
import type { Scanner } from "./scanner";
import { unescapeBytes } from "./text";

// Arithmetic is C's, on unsigned 64-bit numbers.

/** Nearly every number is a plain literal that fits in 32 bits, and reads the same in JavaScript. */
export const SMALL_LITERAL: RegExp = /(?:0x[0-9a-fA-F]{1,8}|[1-9]\d{0,8}|0)(?!\w)/y;
const LITERAL = /(?:0[xX][0-9a-fA-F]+|\d+)(?:ULL|UL|LL|U|L)?/y;
const IDENTIFIER = /[A-Za-z_]\w*/y;
const BINARY_OPERATOR = /<<|>>|[<>=!]=|&&|\|\||[-+*/%<>&^|]/y;

type Operator = readonly [precedence: number, apply: (a: bigint, b: bigint) => bigint | boolean];

const OPERATORS: Readonly<Record<string, Operator>> = {
  "||": [1, (a, b) => a !== 0n || b !== 0n],
  "&&": [2, (a, b) => a !== 0n && b !== 0n],
  "|": [3, (a, b) => a | b],
  "^": [4, (a, b) => a ^ b],
  "&": [5, (a, b) => a & b],
  "==": [6, (a, b) => a === b],
  "!=": [6, (a, b) => a !== b],
  "<": [7, (a, b) => a < b],
  ">": [7, (a, b) => a > b],
  "<=": [7, (a, b) => a <= b],
  ">=": [7, (a, b) => a >= b],
  "<<": [8, (a, b) => (b < 64n ? a << b : 0n)],
  ">>": [8, (a, b) => (b < 64n ? a >> b : 0n)],
  "+": [9, (a, b) => a + b],
  "-": [9, (a, b) => a - b],
  "*": [10, (a, b) => a * b],
  "/": [10, (a, b) => a / b],
  "%": [10, (a, b) => a % b],
};

/** Reads a literal, a character or an expression in parentheses. */
export function parseInteger(scanner: Scanner, wanted = "a number", depth = 0): bigint {
  if (scanner.accept("(")) {
    const value = parseConditional(scanner, depth + 1);
    if (!scanner.accept(")")) scanner.unexpected("an operator or ')'");
    return value;
  }
  const small = scanner.match(SMALL_LITERAL);
  if (small !== undefined) return BigInt(small);
  const place = scanner.place();
  if (scanner.peek() === "'") return parseCharacter(scanner, place);
  const literal = scanner.match(LITERAL);
  if (literal !== undefined) return valueOfLiteral(scanner, literal, place);
  const name = scanner.match(IDENTIFIER);
  if (name !== undefined) {
    const fix = `#include the header that defines it, or write &${name} if it is a label`;
    scanner.syntaxError(`expected ${wanted}, found '${name}'`, fix, place);
  }
  const isSign = /[-~]/.test(scanner.peek() ?? "");
  return scanner.unexpected(wanted, isSign ? "put parentheses around it, as in (-1)" : undefined);
}

function valueOfLiteral(scanner: Scanner, literal: string, place: Place): bigint {
  const digits = literal.replace(/[UL]+$/, "");
  if (/^0\d*[89]/.test(digits)) {
    const message = `'${literal}' starts with 0, which makes it octal, but has a digit above 7`;
    scanner.syntaxError(message, "remove the leading zeros", place);
  }
  // Only 64 bits are wanted, and converting a million digits would take seconds.
  const tooLong = digits.length > 30 && digits.replace(/^0[xX]?0*/, "").length > 30;
  const value = tooLong ? -1n : BigInt(digits.replace(/^0(?=\d)/, "0o"));
  if (value === wrap(value)) return value;
  scanner.problems.error({
    code: "value-out-of-range",
    place,
    message: "this number does not fit in 64 bits",
    fix: "split it into several cells",
  });
  return 0n;
}

function parseCharacter(scanner: Scanner, place: Place): bigint {
  const bytes = unescapeBytes(scanner.quoted("'"));
  if (bytes?.length === 1) return BigInt(bytes[0]!);
  const fix = "write one ASCII character or escape, or use double quotes for a string";
  return scanner.syntaxError("a character in single quotes must be one byte", fix, place);
}

function parseConditional(scanner: Scanner, depth: number): bigint {
  const condition = parseBinary(scanner, depth);
  if (!scanner.accept("?")) return condition;
  const ifTrue = parseConditional(scanner, depth + 1);
  scanner.expect(":");
  const ifFalse = parseConditional(scanner, depth + 1);
  return condition !== 0n ? ifTrue : ifFalse;
}

/** An operator waits, with its left operand, until one that binds no tighter follows. */
function parseBinary(scanner: Scanner, depth: number): bigint {
  const waiting: { left: bigint; symbol: string; place: Place }[] = [];
  for (;;) {
    let value = parseUnary(scanner, depth);
    // Macros leave many a lone number in parentheses.
    if (waiting.length === 0 && scanner.peek() === ")") return value;
    const place = scanner.place();
    const symbol = scanner.match(BINARY_OPERATOR);
    const precedence = symbol === undefined ? 0 : OPERATORS[symbol]![0];
    while (waiting.length > 0 && OPERATORS[waiting.at(-1)!.symbol]![0] >= precedence) {
      const operation = waiting.pop()!;
      value = apply(scanner, operation.symbol, operation.left, value, operation.place);
    }
    if (symbol === undefined) return value;
    waiting.push({ left: value, symbol, place });
  }
}

function apply(scanner: Scanner, symbol: string, a: bigint, b: bigint, place: Place): bigint {
  if (b !== 0n || (symbol !== "/" && symbol !== "%")) {
    return wrap(BigInt(OPERATORS[symbol]![1](a, b)));
  }
  scanner.problems.error({
    code: "division-by-zero",
    place,
    message: "division by zero",
    fix: "correct the divisor",
  });
  return 0n;
}

function parseUnary(scanner: Scanner, depth: number): bigint {
  if (depth > MAX_DEPTH) {
    scanner.problems.stop({
      code: "expression-too-deep",
      place: scanner.place(),
      message: `the expression is nested more than ${MAX_DEPTH} deep`,
      fix: "simplify it",
    });
  }
  if (scanner.accept("-")) return wrap(-parseUnary(scanner, depth + 1));
  if (scanner.accept("~")) return wrap(~parseUnary(scanner, depth + 1));
  if (scanner.accept("!")) return BigInt(parseUnary(scanner, depth + 1) === 0n);
  return parseInteger(scanner, "a number", depth);
}

function wrap(value: bigint): bigint {
  return BigInt.asUintN(64, value);
}
