// What a function does when a call in it fails. This goes by U-Boot's habits: a negative number, an
// error pointer or an invalid node is tested soon after the call, and then returned.
import type { PhaseSettings } from "@ub/kbuild";
import { HALTS } from "../u-boot";
import { evaluate, type Operands, phaseOperand } from "./conditions";
import { findOutside, type Statement, slice, type Tokens, textOf } from "./statements";

/** `passes` returns an error to the caller. `goes-on` includes all that cannot be told. */
export type Reaction =
  { readonly kind: "passes"; readonly errno: string } | { readonly kind: "halts" | "goes-on" };

/** A statement among those of its block, and so on outwards. */
export interface Position {
  readonly list: readonly Statement[];
  readonly index: number;
  readonly outer: Position | undefined;
}

const GOES_ON: Reaction = { kind: "goes-on" };
const FAILED = -1;
const OTHER_ERROR = -2;
const STATUS_NAME = /^(?:r|rc|rv|res|result|ret\w*|err\w*|status)$/;
/** Any other label is taken to clean up and return the error. */
export const HARMLESS_LABEL: RegExp = /skip|^no_|^next|^done|default|fallback/;

/** Follows the code after a call, given the name of the error that it fails with. */
export function reactionTo(
  call: Tokens,
  position: Position,
  errno: string,
  settings: PhaseSettings,
): Reaction {
  const statement = position.list[position.index]!;
  const results = [textOf(call)];
  if (call.texts[call.from - 1] === "=") results.push(...assignedName(call, call.from - 1));
  // A device that is not found leaves its pointer null.
  const outputs = [...results[0]!.matchAll(/[(,]&([\w.>-]+)(?=[,)])/g)].map((match) => match[1]!);
  const isResult = (text: string) =>
    results.includes(text) || text === results.toReversed().join("=");

  const operandsWith =
    (result: number): Operands =>
    (text) => {
      const [, test, inner = ""] = /^(IS_ERR\w*|PTR_ERR|ofnode_valid)\((.*)\)$/.exec(text) ?? [];
      if (isResult(inner)) return test === "PTR_ERR" ? FAILED : +(test !== "ofnode_valid");
      if (isResult(text)) return result;
      if (outputs.includes(text)) return 0;
      if (/^-E[A-Z_]+$/.test(text)) return text === `-${errno}` ? FAILED : OTHER_ERROR;
      return phaseOperand(text, settings);
    };
  const follow = (result: number) => {
    const operands = operandsWith(result);
    const start = { ...position, index: position.index + +(statement.kind === "simple") };
    for (let at: Position | undefined = start; at; at = after(at.outer)) {
      const reaction = run(at.list.slice(at.index), { operands, results, errno, result }, false);
      if (reaction) return reaction;
    }
    return GOES_ON;
  };
  const reaction = follow(FAILED);
  const mayBePointer = results.length > 1 && !STATUS_NAME.test(results[1]!);
  return reaction.kind === "goes-on" && mayBePointer ? follow(0) : reaction;
}

function after(position: Position | undefined): Position | undefined {
  return position && { ...position, index: position.index + 1 };
}

/** The variable or member before an `=`. */
export function assignedName(tokens: Tokens, equals: number): string[] {
  const { texts } = tokens;
  // An array counts as one variable, which has the strings of all its elements.
  const end = texts[equals - 1] === "]" ? texts.lastIndexOf("[", equals) : equals;
  let start = end - 1;
  if (!/^\w/.test(texts[start] ?? "")) return [];
  while (texts[start - 1] === "->" || texts[start - 1] === ".") start -= 2;
  return [textOf(slice(tokens, start, end))];
}

interface Failure {
  readonly operands: Operands;
  readonly results: readonly string[];
  readonly errno: string;
  readonly result: number;
}

/** Gives nothing if the statements run to their end. `isHandling` is set in a branch for the failure. */
function run(
  list: readonly Statement[],
  failure: Failure,
  isHandling: boolean,
): Reaction | undefined {
  for (const statement of list) {
    const reaction = step(statement, failure, isHandling);
    if (reaction) return reaction;
  }
  return undefined;
}

function step(statement: Statement, failure: Failure, isHandling: boolean): Reaction | undefined {
  const { operands, results, errno } = failure;
  switch (statement.kind) {
    case "block":
      return run(statement.body, failure, isHandling);
    case "if": {
      const holds = evaluate(statement.value, operands);
      const isTest = mentions(statement.value, failure);
      if (holds !== undefined) {
        return run(holds ? statement.body : statement.otherwise, failure, isHandling || isTest);
      }
      // Two branches that only print differently lead to the same place.
      const onlyPrints = [...statement.body, ...statement.otherwise].every(isCallOnly);
      return onlyPrints ? undefined : GOES_ON;
    }
    case "simple": {
      const { value } = statement;
      if (isHandling && HALTS.includes(value.texts[value.from]!)) return { kind: "halts" };
      const equals = findOutside(value, ["="]);
      if (equals === -1) return undefined;
      const isKept = isError(slice(value, equals + 1, value.to), failure);
      return !isKept && results.includes(assignedName(value, equals)[0]!) ? GOES_ON : undefined;
    }
    case "return": {
      const text = textOf(statement.value);
      const own = isHandling ? /(?:^|[(,])-(E[A-Z_]+|1)\)?$|^NULL$/.exec(text) : null;
      if (own) return { kind: "passes", errno: own[1] ?? errno };
      return isError(statement.value, failure) ? { kind: "passes", errno } : GOES_ON;
    }
    case "goto":
      return isHandling && !HARMLESS_LABEL.test(statement.label)
        ? { kind: "passes", errno }
        : GOES_ON;
    default:
      return GOES_ON;
  }
}

function isCallOnly(statement: Statement): boolean {
  if (statement.kind === "block") return statement.body.every(isCallOnly);
  return statement.kind === "simple" && findOutside(statement.value, ["="]) === -1;
}

/** Whether a condition would have another value, or none, but for the failure. */
function mentions(condition: Tokens, { operands }: Failure): boolean {
  const isConfiguration = (text: string) => /ENABLED|PHASE_|pl(_phase)?\(|GD_FLG/.test(text);
  const without: Operands = (text, tokens) =>
    isConfiguration(text) ? operands(text, tokens) : undefined;
  return evaluate(condition, without) === undefined;
}

/** Whether a value is the failed result, perhaps logged or converted on its way. */
function isError(value: Tokens, { results, result }: Failure): boolean {
  const text = textOf(value);
  const inner = /^(?:log_(?:msg_)?retz?|(?:PTR_ERR|ERR_PTR)\w*)\((?:"[^"]*",)?(.*)\)$/.exec(
    text,
  )?.[1];
  return result === FAILED && results.includes(inner ?? text);
}
