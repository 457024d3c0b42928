import {
  checkOptions,
  checkShape,
  choiceArgument,
  numberOption,
  refuseArgument,
  stringArgument,
  stringsArgument,
} from "@ub/text";
import type { FunctionRule } from "./config";

/** Options of {@link filterTrace}. The time of a call that is left out goes to its parent. */
export interface FilterTraceOptions {
  /** The lines of a config file. A function that they exclude is hidden. */
  readonly rules?: readonly FunctionRule[] | undefined;
  /** Keep only the calls of the functions with these names, and all below them. */
  readonly focus?: readonly string[] | undefined;
  /** Leave out the functions that match, but not their children. Patterns are as for `grep -E`. */
  readonly hide?: readonly string[] | undefined;
  /** Leave out the functions that match, with all below them. Patterns are as for `grep -E`. */
  readonly drop?: readonly string[] | undefined;
  /** Keep only the functions that are defined in these files or folders. The map must have sources. */
  readonly paths?: readonly string[] | undefined;
  /** Leave out the functions that are defined in these, but not their children. */
  readonly hidePaths?: readonly string[] | undefined;
  /** Keep this many levels of what the filters above leave. */
  readonly maxDepth?: number | undefined;
  /** Leave out the calls that are shorter than this. */
  readonly minTimeUs?: number | undefined;
  /** Start this long after the first record. */
  readonly fromUs?: number | undefined;
  /** End this long after the first record. */
  readonly toUs?: number | undefined;
}

/** The options, checked and with their defaults. */
export type Filters = {
  readonly [Name in keyof FilterTraceOptions]-?: NonNullable<FilterTraceOptions[Name]>;
};

export function checkFilters(options: FilterTraceOptions): Filters {
  checkOptions(options);
  const { rules, focus, hide, drop, maxDepth, minTimeUs, fromUs, toUs } = options;
  return {
    rules: rulesOption(rules ?? []),
    focus: stringsArgument("options.focus", focus),
    hide: patternsOption("options.hide", hide),
    drop: patternsOption("options.drop", drop),
    paths: stringsArgument("options.paths", options.paths),
    hidePaths: stringsArgument("options.hidePaths", options.hidePaths),
    maxDepth: numberOption("options.maxDepth", maxDepth) ?? Infinity,
    minTimeUs: numberOption("options.minTimeUs", minTimeUs) ?? 0,
    fromUs: numberOption("options.fromUs", fromUs) ?? 0,
    toUs: numberOption("options.toUs", toUs) ?? Infinity,
  };
}

/** A `RegExp` stands for its source. */
function patternsOption(name: string, value: unknown): readonly string[] {
  const toText = (one: unknown) =>
    one instanceof RegExp ? `${one.ignoreCase ? "(?i)" : ""}${one.source}` : one;
  return stringsArgument(name, Array.isArray(value) ? value.map(toText) : toText(value));
}

function rulesOption(rules: readonly FunctionRule[]): FunctionRule[] {
  if (!Array.isArray(rules)) {
    refuseArgument("options.rules", "a list of rules, as from parseFunctionRules", rules);
  }
  return rules.map((rule: FunctionRule, i) => {
    const name = `options.rules[${i}]`;
    checkShape(name, rule, "a rule with an action and a pattern", ["action", "pattern"]);
    return {
      action: choiceArgument(`${name}.action`, rule.action, ["include", "exclude"]),
      pattern: stringArgument(`${name}.pattern`, rule.pattern),
      place: rule.place,
    };
  });
}
