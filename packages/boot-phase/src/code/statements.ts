import { LITERAL } from "./outline";

/** A stretch of a function's tokens: an expression, or part of one. */
export interface Tokens {
  readonly texts: readonly string[];
  /** The offset of each token in the file's code. */
  readonly offsets: readonly number[];
  /** For each opening bracket, the index of the one that closes it. */
  readonly partners: readonly number[];
  readonly from: number;
  readonly to: number;
}

/** As much of C's statements as it takes to tell what runs, and what an error leads to. */
export type Statement =
  | { readonly kind: "simple" | "return"; readonly value: Tokens }
  | { readonly kind: "goto"; readonly label: string }
  | { readonly kind: "leave" }
  | { readonly kind: "block"; readonly body: readonly Statement[] }
  /** A loop or a switch: any part of its body may or may not run. */
  | { readonly kind: "loop"; readonly value: Tokens; readonly body: readonly Statement[] }
  | {
      readonly kind: "if";
      readonly value: Tokens;
      readonly body: readonly Statement[];
      readonly otherwise: readonly Statement[];
    };

const TOKEN = new RegExp(String.raw`\w+|${LITERAL}|->|&&|\|\||<<=?|>>=?|[-+*/%&|^=!<>]=|\S`, "g");
const LOOP = /^(?:for|while|switch)$|for_?each/;
/** Deeper code is passed over, which bounds every recursion over it. */
const MAX_DEPTH = 100;

export function tokenize(code: string, offset: number): Tokens {
  const texts: string[] = [];
  const offsets: number[] = [];
  const partners: number[] = [];
  const open: number[] = [];
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(code); match; match = TOKEN.exec(code)) {
    const text = match[0];
    if (text === "(" || text === "[" || text === "{") open.push(texts.length);
    else if (text === ")" || text === "]" || text === "}") {
      const opening = open.pop();
      if (opening !== undefined) partners[opening] = texts.length;
    }
    if (open.length > MAX_DEPTH) return { texts: [], offsets, partners, from: 0, to: 0 };
    texts.push(text);
    offsets.push(offset + match.index);
    partners.push(texts.length - 1);
  }
  for (const unclosed of open) partners[unclosed] = texts.length;
  return { texts, offsets, partners, from: 0, to: texts.length };
}

export function slice(tokens: Tokens, from: number, to: number): Tokens {
  return { texts: tokens.texts, offsets: tokens.offsets, partners: tokens.partners, from, to };
}

/** The index of the first of these tokens that is outside all brackets, or -1. */
export function findOutside(tokens: Tokens, wanted: readonly string[]): number {
  for (let at = tokens.from; at < tokens.to; at = tokens.partners[at]! + 1) {
    if (wanted.includes(tokens.texts[at]!)) return at;
  }
  return -1;
}

/** Splits at each separator that is outside all brackets. */
export function split(tokens: Tokens, separator: string): Tokens[] {
  const parts: Tokens[] = [];
  let start = tokens.from;
  for (let at = start; at < tokens.to; at = tokens.partners[at]! + 1) {
    if (tokens.texts[at] !== separator) continue;
    parts.push(slice(tokens, start, at));
    start = at + 1;
  }
  parts.push(slice(tokens, start, tokens.to));
  return parts;
}

export function textOf({ texts, from, to }: Tokens): string {
  return texts.slice(from, to).join("");
}

/** Reads the body of a function. Code that is not valid C gives some statements, and no error. */
export function parseStatements(tokens: Tokens): Statement[] {
  const { texts, partners } = tokens;
  let at = tokens.from;

  function list(end: number, depth: number): Statement[] {
    const statements: Statement[] = [];
    while (at < end) statements.push(...statement(end, depth));
    return statements;
  }

  function bracketed(): Tokens {
    const inside = slice(tokens, at + 2, partners[at + 1]!);
    at = inside.to + 1;
    return inside;
  }

  function upTo(mark: string, from: number, end: number): Tokens {
    const found = findOutside(slice(tokens, from, end), [mark]);
    at = found === -1 ? end : found + 1;
    return slice(tokens, from, found === -1 ? end : found);
  }

  function statement(end: number, depth: number): Statement[] {
    while (texts[at] === "do" || texts[at] === "case" || texts[at + 1] === ":") {
      if (at >= end) return [];
      if (texts[at] === "do") at++;
      else upTo(":", at, end);
    }
    if (at >= end) return [];
    const word = texts[at]!;
    if (word === "{") {
      const close = partners[at++]!;
      const body = list(close, depth + 1);
      at = close + 1;
      return [{ kind: "block", body }];
    }
    if (texts[at + 1] === "(" && (word === "if" || LOOP.test(word)) && depth < 2 * MAX_DEPTH) {
      const start = at;
      const value = bracketed();
      const body = statement(end, depth + 1);
      if (word !== "if") return [{ kind: "loop", value: slice(tokens, start, value.to + 1), body }];
      if (texts[at] !== "else") return [{ kind: "if", value, body, otherwise: [] }];
      at++;
      return [{ kind: "if", value, body, otherwise: statement(end, depth + 1) }];
    }
    const value = upTo(";", word === "return" || word === "goto" ? at + 1 : at, end);
    if (word === "goto") return [{ kind: "goto", label: textOf(value) }];
    if (word === "break" || word === "continue") return [{ kind: "leave" }];
    return [{ kind: word === "return" ? "return" : "simple", value }];
  }

  return list(tokens.to, 0);
}
