import { findAll } from "./find-all";
import { lineFinder } from "./lines";
import { findLiveCode, mayBeContinuation, mayHaveDeadBranch } from "./live-code";
import { LITERAL } from "./sections";

/** A struct that a file defines. */
export type StructLine = readonly [name: string, line: number];

const START = String.raw`struct\s+(?:__\w+(?:\s*\([^{};]*\))?\s+)?(\w+)\s*`;
const DEFINITION = new RegExp(String.raw`\b${START}\{|${LITERAL}`, "g");
/** What may be a definition while comments and directives are still in the text. */
const CANDIDATE = new RegExp(`${START}[{/#\\\\]`, "g");

/** Finds the structs that a file defines, each at its first definition. */
export function findStructLines(text: string): StructLine[] {
  const candidates = findAll(CANDIDATE, text);
  if (candidates.length === 0) return [];
  // Taking the comments out of every header is slow, and few leave any doubt.
  if (candidates.every((match) => isPlain(text, match)) && !mayHaveDeadBranch(text)) {
    return listStructs(text, candidates);
  }
  const { code } = findLiveCode(text);
  return listStructs(code, findAll(DEFINITION, code));
}

function isPlain(text: string, { 0: found, index }: RegExpExecArray): boolean {
  const start = text.lastIndexOf("\n", index) + 1;
  const opensLine = /^(?:\w*[ \t])*$/.test(text.slice(start, index));
  return opensLine && found.endsWith("{") && !mayBeContinuation(text, start);
}

function listStructs(text: string, matches: readonly RegExpExecArray[]): StructLine[] {
  const lineAt = lineFinder(text);
  const structs = new Map<string, number>();
  for (const { 1: name, index } of matches) {
    if (name && !structs.has(name)) structs.set(name, lineAt(index));
  }
  return [...structs];
}
