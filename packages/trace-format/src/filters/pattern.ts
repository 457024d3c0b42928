import { type Diagnostic, failOnErrors, type Place } from "@ub/diagnostics";
import { formatCount } from "@ub/text";
import { MAX_PATTERN_LENGTH } from "../limits";
import { PatternError, translateBasic } from "./basic-syntax";

export interface Pattern {
  readonly text: string;
  readonly syntax: "basic" | "extended";
  readonly place?: Place | undefined;
}

export interface CompiledPattern {
  /** In the extended syntax. */
  readonly source: string;
  matches(name: string): boolean;
}

const MAX_PROGRAM_SIZE = 20_000;
/** Words, simple classes, anchors and alternatives, with no group repeated. */
const TAME = /^(?:(?:[\w.]|\\\.|\[\^?(?:\w-\w|\w)+\])[*+?]?|\(\?:|[()|^$])*$/;
const MAX_QUICK_NAME = 100;

/** No C name has a bracket or a bar in it, so an escaped one shows the basic syntax. */
export function patternInEitherSyntax(text: string): Pattern {
  return { text, syntax: /\\[|({+?]/.test(text) ? "basic" : "extended" };
}

/** Gives a pattern in the extended syntax, or says what is wrong with it. */
export function translatePattern(pattern: Pattern): string | Diagnostic {
  if (pattern.text.length > MAX_PATTERN_LENGTH) {
    return badPattern(pattern, `it is longer than ${formatCount(MAX_PATTERN_LENGTH)} characters`);
  }
  try {
    if (pattern.syntax === "basic") return translateBasic(pattern.text);
    // RE2 lacks grep's word edges. Names are single words, so either edge is `\b`.
    return pattern.text.replace(/\\./gs, (pair) => (/[<>]/.test(pair) ? "\\b" : pair));
  } catch (error) {
    if (error instanceof PatternError) return badPattern(pattern, error.message);
    throw error;
  }
}

/** Compiles patterns so that the time is linear in the name, whatever the pattern. */
export async function compilePatterns(patterns: readonly Pattern[]): Promise<CompiledPattern[]> {
  if (patterns.length === 0) return [];
  const { RE2JS } = await import("re2js");
  const compile = (pattern: Pattern): CompiledPattern | Diagnostic => {
    const source = translatePattern(pattern);
    if (typeof source !== "string") return source;
    try {
      const quick = compileTame(source);
      let linear = quick ? undefined : RE2JS.compile(source);
      if (linear && linear.programSize() > MAX_PROGRAM_SIZE)
        return badPattern(pattern, "it repeats too much");
      const matches = (name: string) => {
        if (quick && name.length <= MAX_QUICK_NAME) return quick.test(name);
        linear ??= RE2JS.compile(source);
        return linear.test(name);
      };
      return { source, matches };
    } catch (error) {
      return badPattern(pattern, (error as Error).message.replace("error parsing regexp: ", ""));
    }
  };
  const results = patterns.map(compile);
  failOnErrors(results.filter((result) => "code" in result));
  return results.filter((result) => "matches" in result);
}

/**
 * RE2 is slow to compile. JavaScript's own engine reads a usual pattern alike, and cannot backtrack
 * far on a short name if the pattern has few choices.
 */
function compileTame(source: string): RegExp | undefined {
  const count = (signs: RegExp) => source.match(signs)?.length ?? 0;
  if (!TAME.test(source) || count(/[*+]|(?<!\()\?/g) > 2 || count(/\|/g) > 4) return undefined;
  try {
    return new RegExp(source, "u");
  } catch {
    // RE2 says what is wrong with it.
    return undefined;
  }
}

export function unusedPattern({ text, syntax, place }: Pattern, map: string): Diagnostic {
  const looksExtended = syntax === "basic" && /(?<!\\)[|(+?{]/.test(text);
  return {
    code: "pattern-unused",
    severity: "warning",
    ...(place && { place }),
    message: `the pattern '${shorten(text)}' matches no function in ${map}`,
    fix: looksExtended
      ? "in this syntax the operators are \\| \\( \\) \\+ \\? \\{ \\}"
      : "correct it or remove it",
  };
}

function badPattern({ text, syntax, place }: Pattern, cause: string): Diagnostic {
  return {
    code: "bad-pattern",
    severity: "error",
    ...(place && { place }),
    message: `cannot use the pattern '${shorten(text)}': ${shorten(cause)}`,
    fix: `write a regular expression as for ${syntax === "basic" ? "grep" : "grep -E"}`,
  };
}

function shorten(text: string): string {
  return text.length > 100 ? `${text.slice(0, 100)}...` : text;
}
