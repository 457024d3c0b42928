import { Branches } from "@ub/conditions";
import { blankLines } from "@ub/text";
import { evaluateCondition, type Macros } from "./condition";
import { followConditional } from "./conditionals";
import { splitSections } from "./sections";

/** What some configuration compiles, without comments and directives, each line in its place. */
export interface LiveCode {
  readonly code: string;
  /** False if the text began inside an `#if`. */
  readonly balanced: boolean;
  /** The branches that depend on the configuration. */
  readonly undecided: readonly Span[];
}

/** A stretch of the code, by its offsets. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** With no macro known, only a condition that has a 0 or a 1 for an operand can be decided. */
const CONSTANT = /(?:^|[!(&|])\s*[01]\b/;
const CONSTANT_BRANCH = /#[ \t]*(?:el)?if\b(?:.*[!(&|])?[ \t]*[01]\b/;
const STARTS_BRANCH = /^(?:if|ifn?def|elif|else)$/;
const ENDS_BRANCH = /^(?:elif|else|endif)$/;
const UNKNOWN: Macros = { isDefined: () => undefined, valueOf: () => undefined };

/** Keeps every branch of a text but those that nothing compiles, such as `#if 0`. */
export function findLiveCode(text: string): LiveCode {
  const branches = new Branches();
  const undecided: Span[] = [];
  const starts: number[] = [];
  let code = "";
  for (const section of splitSections(text)) {
    const start = ENDS_BRANCH.test(section.directive) ? starts.pop() : undefined;
    if (start !== undefined && branches.isUndecided) undecided.push({ start, end: code.length });
    if (STARTS_BRANCH.test(section.directive)) starts.push(code.length);
    followConditional(section, branches, testWithoutMacros);
    code += branches.current.reached === false ? blankLines(section.code) : section.code;
  }
  return { code, balanced: !branches.unbalanced, undecided };
}

function testWithoutMacros(condition: string): { holds: boolean | undefined } {
  return { holds: CONSTANT.test(condition) ? evaluateCondition(condition, UNKNOWN) : undefined };
}

/** Whether {@link findLiveCode} may find a branch to leave out. */
export function mayHaveDeadBranch(text: string): boolean {
  return CONSTANT_BRANCH.test(text);
}

/** A string, or the bytes of one in a `Buffer`. */
interface Searchable {
  at(index: number): string | number | undefined;
  indexOf(text: string, from: number): number;
  lastIndexOf(text: string, from: number): number;
}

/** Whether the line at `start` may be inside a comment or a wrapped line, judged by looking back. */
export function mayBeContinuation(text: Searchable, start: number): boolean {
  if (start < 2) return false;
  const last = text.at(start - 2);
  // A string gives a character and a Buffer gives its code.
  if (last === "\\" || last === 0x5c) return true;
  const opened = text.lastIndexOf("/*", start - 1);
  if (opened === -1) return false;
  const closed = text.indexOf("*/", opened + 2);
  return closed === -1 || closed >= start;
}
