import { LITERAL } from "./sections";

const TOKEN = new RegExp(String.raw`\w+|${LITERAL}|->|&&|\|\||<<|>>|[=!<>]=|\S`, "g");

/** Splits a line of C, without comments, into tokens. */
export function splitTokens(code: string): string[] {
  return code.match(TOKEN) ?? [];
}

export function isIdentifier(token: string | undefined): token is string {
  return token !== undefined && /^[A-Za-z_]/.test(token);
}
