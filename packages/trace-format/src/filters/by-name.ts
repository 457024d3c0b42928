import { type Diagnostic, failOnErrors } from "@ub/diagnostics";
import { nearestNames } from "@ub/text";
import { sourceName } from "../symbols/clones";
import type { SymbolTable } from "../symbols/table";
import type { Verdict } from "./by-call";
import type { FunctionRule } from "./config";
import { compilePatterns, type Pattern, patternInEitherSyntax, unusedPattern } from "./pattern";
import { PatternSet } from "./pattern-set";

export interface NameFilters {
  readonly rules: readonly FunctionRule[];
  readonly focus: readonly string[];
  readonly hide: readonly string[];
  readonly drop: readonly string[];
}

export interface Judge {
  judge(name: string): Verdict;
  readonly diagnostics: readonly Diagnostic[];
}

/** Checks the names and patterns of the filters against the map, and makes them one function. */
export async function buildJudge(symbols: SymbolTable, filters: NameFilters): Promise<Judge> {
  const { rules, focus, hide, drop } = filters;
  failOnErrors(focus.flatMap((name) => checkFunctionName(symbols, name)));
  const patterns: Pattern[] = [
    ...rules.map(({ pattern, place }): Pattern => ({ text: pattern, syntax: "basic", place })),
    ...[...hide, ...drop].map(patternInEitherSyntax),
  ];
  const compiled = await compilePatterns(patterns);
  const ruleSet = new PatternSet(compiled.splice(0, rules.length));
  const hiders = new PatternSet(compiled.splice(0, hide.length));
  const droppers = new PatternSet(compiled);
  const used = [ruleSet, hiders, droppers].flatMap((set) => set.findUsed(symbols.names));

  return {
    judge: (name) => ({
      focus: focus.includes(name) || focus.includes(sourceName(name)),
      hide: rules[ruleSet.findLast(name)]?.action === "exclude" || hiders.findLast(name) >= 0,
      drop: droppers.findLast(name) >= 0,
    }),
    diagnostics: patterns
      .filter(({ text }, i) => !used[i] && !text.includes("0x"))
      .map((pattern) => unusedPattern(pattern, symbols.file)),
  };
}

/** An unknown function goes by its address, which no map has. */
function checkFunctionName({ file, names }: SymbolTable, wanted: string): Diagnostic[] {
  if (wanted.startsWith("0x") || names.includes(wanted)) return [];
  const written = names.map(sourceName);
  if (written.includes(wanted)) return [];
  const nearest = nearestNames(wanted, written);
  return [
    {
      code: "function-not-found",
      severity: "error",
      place: { file },
      message: `there is no function called '${wanted}'`,
      fix: nearest.length > 0 ? `did you mean ${nearest.join(", ")}?` : "give a name from the map",
    },
  ];
}
