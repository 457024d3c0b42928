import { Branches } from "../branches";
import { evaluateCondition, type Macros } from "./condition";
import { followConditional } from "./conditionals";
import { blankLines, countLines } from "./lines";
import { type Section, splitSections } from "./sections";

/** The part of a file that some configuration compiles, without comments and directives. */
export interface LiveCode {
  readonly code: string;
  /** The line of the file that `code` starts on. */
  readonly firstLine: number;
  /** The argument of each `#include`. */
  readonly includes: readonly string[];
}

const UNKNOWN: Macros = { isDefined: () => undefined, valueOf: () => undefined };

/**
 * Keeps every branch of a file but those that nothing compiles, such as `#if 0`. What comes before
 * the line of `from` is left out if it has no bearing on the rest, which saves most of the work, as
 * drivers are declared at the end of their files.
 */
export function findLiveCode(text: string, from = 0): LiveCode {
  const start = startOfPlainLine(text, from);
  const branches = new Branches();
  const includes: string[] = [];
  let code = "";
  for (const section of splitSections(text.slice(start))) {
    const live = isLive(section, branches);
    code += live ? section.code : blankLines(section.code);
    if (live && section.directive === "include") includes.push(section.argument);
  }
  if (branches.unbalanced && start > 0) return findLiveCode(text);
  return { code, firstLine: 1 + countLines(text, 0, start), includes };
}

function isLive(section: Section, branches: Branches): boolean {
  followConditional(section, branches, (condition) => ({
    holds: evaluateCondition(condition, UNKNOWN),
  }));
  return branches.current.reached !== false;
}

/** The start of the line at `offset`, or 0 if it may continue a comment or the line before. */
function startOfPlainLine(text: string, offset: number): number {
  const start = text.lastIndexOf("\n", offset - 1) + 1;
  if (offset === 0 || text[start - 2] === "\\") return 0;
  const opened = text.lastIndexOf("/*", start - 1);
  if (opened === -1) return start;
  const closed = text.indexOf("*/", opened + 2);
  return closed !== -1 && closed < start ? start : 0;
}
