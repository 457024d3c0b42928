import type { MemberShape } from "../driver-index";
import { parseInteger } from "./condition";
import { isIdentifier } from "./tokens";

/** What U-Boot's functions and macros take, by their names and the positions of their arguments. */
const ARGUMENTS: readonly (readonly [RegExp, readonly number[], MemberShape])[] = [
  [/^clk_get_by_(phandle|driver_info)$/, [1], { use: "phandle", args: 1 }],
  [/^(gpio_request|irq_get)_by_(phandle|driver_info)$/, [1], { use: "phandle", args: 2 }],
  [/^ARRAY_SIZE$/, [0], { use: "array" }],
  [/^regmap_init_mem_plat$/, [1], { use: "array" }],
  [/^mem(cpy|move|cmp)$/, [0, 1], { use: "array" }],
  [/^(str(n?(case)?cmp|[nl]?(cpy|cat)|str)|ut_asserteq_str)$/, [0, 1], { use: "string" }],
  [/^(strn?len|strr?chr|strdup|puts|simple_strtoul|dectoul|hextoul)$/, [0], { use: "string" }],
];

/** Of two uses of a member, the earlier here says more about it. */
const USES = ["phandle", "string", "array", "value", "pointer", "test"] as const;

/** A mistyped index must not ask for a struct that no compiler can make. */
const MAX_LENGTH = 65_536;

/** How far a look for a bracket goes, so that odd source takes no longer than any other. */
const MAX_REACH = 200;

/** What the code around a member's name says of its type. */
export function shapeOfUse(tokens: readonly string[], at: number): MemberShape {
  let end = at + 1;
  let length: number | undefined;
  if (tokens[end] === "[") {
    length = lengthAt(tokens, end);
    end = otherBracket(tokens, end, 1) + 1;
  }
  if (tokens[end] === "." || tokens[end] === "->") {
    const leastArgs = tokens[end + 1] === "arg" ? lengthAt(tokens, end + 2) : 0;
    return { use: "phandle", ...(length && { length }), ...(leastArgs > 0 && { leastArgs }) };
  }
  const start = startOfChain(tokens, at);
  const isAddress = tokens[start - 1] === "&" && "(,=)".includes(tokens[start - 2]!);
  const wanted = shapeWanted(tokens, isAddress ? start - 1 : start, end);
  if (wanted?.use === "phandle") return { ...wanted, ...(length && { length }) };
  if (length && wanted?.use === "pointer" && !isAddress)
    return { use: "array", length, holdsAddress: true };
  if (length) return { use: wanted?.use === "string" && !isAddress ? "string" : "array", length };
  if (isAddress) return { use: "value" };
  return wanted ?? { use: isTest(tokens, start, end) ? "test" : "value" };
}

/** The shape that suits two uses. */
export function joinShapes(a: MemberShape, b: MemberShape): MemberShape {
  const most = (key: "length" | "args" | "leastArgs") =>
    a[key] === undefined && b[key] === undefined
      ? {}
      : { [key]: Math.max(a[key] ?? 0, b[key] ?? 0) };
  const use = USES.find((one) => one === a.use || one === b.use)!;
  const address = (a.holdsAddress ?? b.holdsAddress) && { holdsAddress: true as const };
  return { use, ...address, ...most("length"), ...most("args"), ...most("leastArgs") };
}

/** The fewest elements that the index in the brackets at `at` needs. */
function lengthAt(tokens: readonly string[], at: number): number {
  const index = tokens[at] === "[" && tokens[at + 2] === "]" ? parseInteger(tokens[at + 1]!) : 0;
  return Math.min((index ?? 0) + 1, MAX_LENGTH);
}

/** What the call, cast or declaration around the tokens from `start` to `end` takes. */
function shapeWanted(
  tokens: readonly string[],
  start: number,
  end: number,
): MemberShape | undefined {
  const before = tokens.slice(Math.max(0, start - 5), start).join(" ");
  const args = /\bphandle_(\d)_arg \* \w+ =$/.exec(before)?.[1];
  if (args) return { use: "phandle", args: Number(args) };
  if (/\bchar \* \w+ =$/.test(before)) return { use: "string" };
  if (/(?:[(,=]|return) \*$/.test(before)) return { use: "array" };
  if (/\* \)$|\w \* \w+ =$/.test(before)) return { use: "pointer" };
  if (!"(,".includes(tokens[start - 1]!) || !",)".includes(tokens[end]!)) return undefined;

  let position = 0;
  for (let at = start - 1; at > 0 && at > start - MAX_REACH; at--) {
    if (tokens[at] === ")") at = otherBracket(tokens, at, -1);
    else if (tokens[at] === ",") position++;
    else if (tokens[at] === "(") {
      const takes = ([name, positions]: (typeof ARGUMENTS)[number]) =>
        positions.includes(position) && name.test(tokens[at - 1]!);
      return ARGUMENTS.find(takes)?.[2];
    }
  }
  return undefined;
}

function isTest(tokens: readonly string[], start: number, end: number): boolean {
  const [before, after] = [tokens[start - 1]!, tokens[end]!];
  if (before === "!") return true;
  const isLogic = (token: string) => token === "&&" || token === "||";
  const opens = isLogic(before) || (before === "(" && /^(if|while)$/.test(tokens[start - 2]!));
  if (after === "?" || isLogic(after)) return opens || /^([(,=]|return)$/.test(before);
  return opens && ");".includes(after);
}

/** The first token of the `a->b[i].c` that ends at `at`. */
function startOfChain(tokens: readonly string[], at: number): number {
  let start = at;
  while ((tokens[start - 1] === "." || tokens[start - 1] === "->") && start > at - MAX_REACH) {
    start--;
    while (tokens[start - 1] === "]" || tokens[start - 1] === ")") {
      const isCast = tokens[start] === "(";
      if (isCast) return start;
      start = otherBracket(tokens, start - 1, -1);
    }
    if (isIdentifier(tokens[start - 1]) && tokens[start - 1] !== "return") start--;
  }
  return start;
}

/** The bracket that pairs with the one at `from`, or that one if none is in reach. */
function otherBracket(tokens: readonly string[], from: number, step: 1 | -1): number {
  let depth = 0;
  for (let at = from; tokens[at] !== undefined && Math.abs(at - from) < MAX_REACH; at += step) {
    if ("([".includes(tokens[at]!)) depth++;
    else if (")]".includes(tokens[at]!)) depth--;
    if (depth === 0) return at;
  }
  return from;
}
