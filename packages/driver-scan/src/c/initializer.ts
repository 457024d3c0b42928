import { LITERAL } from "./sections";

const PUNCTUATION = new RegExp(`[,(){}[\\]]|${LITERAL}`, "g");
const SPACES = new RegExp(`(${LITERAL})|\\s+`, "g");
const SEMICOLON = new RegExp(`;|${LITERAL}`, "g");

/** The code up to the first semicolon. */
export function firstStatement(code: string): string {
  SEMICOLON.lastIndex = 0;
  while (SEMICOLON.test(code)) {
    if (code[SEMICOLON.lastIndex - 1] === ";") return code.slice(0, SEMICOLON.lastIndex - 1);
  }
  return code;
}

/** Where the item of an initializer that begins at `start` ends: at its comma or closing brace. */
export function endOfItem(code: string, start = 0): number {
  let depth = 0;
  PUNCTUATION.lastIndex = start;
  while (PUNCTUATION.test(code)) {
    const at = PUNCTUATION.lastIndex - 1;
    const mark = code[at]!;
    if ("({[".includes(mark)) depth++;
    else if (depth === 0 && ",)}]".includes(mark)) return at;
    else if (")}]".includes(mark)) depth--;
  }
  return code.length;
}

/** Splits a list in braces into its items, from after the opening brace to the closing one. */
export function splitItems(code: string, from: number): { items: string[]; end: number } {
  const items: string[] = [];
  for (let start = from; ; ) {
    const end = endOfItem(code, start);
    const item = code.slice(start, end).trim();
    if (item !== "") items.push(item);
    if (code[end] !== ",") return { items, end };
    start = end + 1;
  }
}

/** Puts an expression on one line, with single spaces. */
export function onOneLine(expression: string): string {
  const text = expression.trim();
  return /\s\s|[^\S ]/.test(text) ? text.replace(SPACES, (_, literal) => literal ?? " ") : text;
}

/** Reads string literals that follow one another. Escapes stay as they are written. */
export function parseString(value: string): string | undefined {
  const joined = value.trim().replace(/"\s*"/g, "");
  return /^"[^"]*"$/.test(joined) ? joined.slice(1, -1) : undefined;
}
