import { type Diagnostic, fail, failOnErrors, type Place } from "@ub/diagnostics";
import {
  checkOptions,
  decodeText,
  nearestNames,
  stringArgument,
  textOrBytesArgument,
} from "@ub/text";
import { translatePattern } from "./pattern";

/** One line of a config file. Of the rules that match a function's name, the last one decides. */
export interface FunctionRule {
  readonly action: "include" | "exclude";
  /** A POSIX basic regular expression, with GNU's additions. */
  readonly pattern: string;
  readonly place?: Place | undefined;
}

/** Options of {@link parseFunctionRules}. */
export interface ParseFunctionRulesOptions {
  /** What diagnostics call the input. */
  readonly file?: string | undefined;
}

const COMMANDS = ["include-func", "exclude-func"];
const MAX_PROBLEMS = 20;

/** Reads the `include-func` and `exclude-func` lines of a proftool config file. */
export function parseFunctionRules(
  input: Uint8Array | ArrayBuffer | string,
  options: ParseFunctionRulesOptions = {},
): FunctionRule[] {
  checkOptions(options);
  const file = stringArgument("options.file", options.file ?? "config");
  const rules: FunctionRule[] = [];
  const problems: Diagnostic[] = [];
  const text = decodeText(textOrBytesArgument("input", input));
  for (const [index, lineText] of text.split("\n").entries()) {
    const words = lineText.trim().split(/\s+/);
    const comment = words.findIndex((word) => word.startsWith("#"));
    const [command, ...patterns] = comment < 0 ? words : words.slice(0, comment);
    if (!command) continue;
    const place = { file, line: index + 1, lineText };
    const problem = checkLine(command, patterns, place);
    if (problem) problems.push(problem);
    if (problems.length === MAX_PROBLEMS) break;
    const action = command === "include-func" ? "include" : "exclude";
    rules.push({ action, pattern: patterns[0]!, place });
  }
  // A few bad lines are slips, and each gets its cause. Many, or binary data, are the wrong file.
  const isForeign = problems.length === MAX_PROBLEMS || (problems.length > 0 && isBinary(text));
  if (isForeign && !/(in|ex)clude.func/i.test(text)) refuseFile(file);
  failOnErrors(problems);
  return rules;
}

function isBinary(text: string): boolean {
  return /[^\P{Cc}\s]/u.test(text);
}

function refuseFile(file: string): never {
  fail({
    code: "not-a-config",
    place: { file },
    message: `this is not a config file: no line starts with ${COMMANDS.join(" or ")}`,
    fix: "give a text file with lines such as 'exclude-func ^mem'",
  });
}

function checkLine(command: string, patterns: string[], place: Place): Diagnostic | undefined {
  const bad = (message: string, fix: string): Diagnostic => ({
    code: "config-bad-line",
    severity: "error",
    place,
    message,
    fix,
  });
  if (!COMMANDS.includes(command)) {
    const [nearest] = nearestNames(command, COMMANDS, 1);
    const fix = nearest
      ? `did you mean ${nearest}?`
      : `start the line with ${COMMANDS.join(" or ")}`;
    return bad(`unknown command '${command.slice(0, 40)}'`, fix);
  }
  if (patterns.length === 0) return bad(`${command} has no pattern`, "add one, such as ^mem");
  if (patterns.length > 1) {
    return bad(
      `${command} takes one pattern, with no spaces`,
      "join them with \\|, or use more lines",
    );
  }
  const translated = translatePattern({ text: patterns[0]!, syntax: "basic", place });
  return typeof translated === "string" ? undefined : translated;
}
