import { lineFinder } from "@ub/text";
import { findAll } from "./find-all";
import { findLiveCode, mayBeContinuation, mayHaveDeadBranch } from "./live-code";
import { LITERAL } from "./sections";

/** A struct that a file defines. */
export type StructLine = readonly [name: string, line: number, mayHaveDtplat: boolean];

const START = String.raw`struct\s+(?:__\w+(?:\s*\([^{};]*\))?\s+)?(\w+)\s*`;
const DEFINITION = new RegExp(String.raw`\b${START}\{|${LITERAL}`, "g");
/** What may be a definition while comments and directives are still in the text. */
const CANDIDATE = new RegExp(`${START}[{/#\\\\]`, "g");
const DTPLAT_OR_MACRO = /\bdtplat\b|[{;\n][ \t]*[A-Z_][A-Z\d_]*[ \t]*[(;}\n]/;

/** Finds the structs that a file defines, each at its first definition. */
export function findStructLines(text: string): StructLine[] {
  const candidates = findAll(CANDIDATE, text);
  if (candidates.length === 0) return [];
  // Taking the comments out of every header is slow, and few leave any doubt.
  const inDoubt = text.includes("dtplat") || mayHaveDeadBranch(text);
  if (!inDoubt && areInPlainCode(text, candidates)) return listStructs(text, candidates);
  const { code } = findLiveCode(text);
  return listStructs(code, findAll(DEFINITION, code));
}

function areInPlainCode(text: string, candidates: readonly RegExpExecArray[]): boolean {
  return candidates.every(({ 0: found, index }, i) => {
    const before = text.slice(candidates[i - 1]?.index, index);
    const lineStart = before.lastIndexOf("\n") + 1;
    const opensLine = /^[\w \t]*(?<!\w)$/.test(before.slice(lineStart));
    return opensLine && found.endsWith("{") && !mayBeContinuation(before, lineStart);
  });
}

function listStructs(text: string, matches: readonly RegExpExecArray[]): StructLine[] {
  const lineAt = lineFinder(text);
  const structs = new Map<string, StructLine>();
  const definitions = matches.filter((match) => match[1] !== undefined);
  for (const [i, { 1: name = "", index }] of definitions.entries()) {
    const body = closedBody(text.slice(index, definitions[i + 1]?.index));
    const earlier = structs.get(name);
    const mayHaveDtplat = earlier?.[2] || body === undefined || DTPLAT_OR_MACRO.test(body);
    structs.set(name, [name, earlier?.[1] ?? lineAt(index), mayHaveDtplat]);
  }
  return [...structs.values()];
}

/** A definition up to its closing brace, if the text goes that far. */
function closedBody(text: string): string | undefined {
  let depth = 0;
  for (const { 0: brace, index } of findAll(/[{}]/g, text)) {
    depth += brace === "{" ? 1 : -1;
    if (depth === 0) return text.slice(0, index + 1);
  }
  return undefined;
}
