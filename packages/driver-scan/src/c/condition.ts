import { and, not, or, type Truth } from "@ub/conditions";
import { isIdentifier, splitTokens } from "./tokens";

/** What is known of the macros that a condition names. Each answer may be `undefined`. */
export interface Macros {
  isDefined(name: string): Truth;
  /** The value of a macro, or of a call such as `CONFIG_IS_ENABLED(CLK)`. */
  valueOf(name: string, argument?: string): number | undefined;
}

type Value = number | undefined;
type Operator = readonly [precedence: number, apply: (a: Value, b: Value) => Truth];

const truthOf = (value: Value): Truth => (value === undefined ? undefined : value !== 0);
const numberOf = (truth: Truth): Value => (truth === undefined ? undefined : Number(truth));
const comparing = (test: (a: number, b: number) => boolean) => (a: Value, b: Value) =>
  a === undefined || b === undefined ? undefined : test(a, b);

const OPERATORS: ReadonlyMap<string | undefined, Operator> = new Map<string, Operator>([
  ["||", [1, (a, b) => or(truthOf(a), truthOf(b))]],
  ["&&", [2, (a, b) => and(truthOf(a), truthOf(b))]],
  ["==", [3, comparing((a, b) => a === b)]],
  ["!=", [3, comparing((a, b) => a !== b)]],
  ["<", [4, comparing((a, b) => a < b)]],
  [">", [4, comparing((a, b) => a > b)]],
  ["<=", [4, comparing((a, b) => a <= b)]],
  [">=", [4, comparing((a, b) => a >= b)]],
]);

/** This also bounds the depth of the recursion. */
const MAX_TOKENS = 1000;

/** Evaluates the expression of an `#if`: logic and comparisons. Arithmetic cannot be told. */
export function evaluateCondition(expression: string, macros: Macros): Truth {
  const tokens = splitTokens(expression).reverse();
  if (tokens.length > MAX_TOKENS) return undefined;
  let understood = true;

  function take(token: string): boolean {
    return tokens.at(-1) === token && tokens.pop() !== undefined;
  }

  function closed<T>(inside: T): T {
    understood &&= take(")");
    return inside;
  }

  function operand(): Value {
    if (take("!")) return numberOf(not(truthOf(operand())));
    if (take("(")) return closed(binary(1));
    const token = tokens.pop();
    if (!isIdentifier(token)) return parseInteger(token ?? "");
    const argument = take("(") ? closed(tokens.pop()) : undefined;
    if (token !== "defined") return macros.valueOf(token, argument);
    return numberOf(macros.isDefined(argument ?? tokens.pop() ?? ""));
  }

  function binary(lowest: number): Value {
    let value = operand();
    for (;;) {
      const operator = OPERATORS.get(tokens.at(-1));
      if (!operator || operator[0] < lowest) return value;
      tokens.pop();
      value = numberOf(operator[1](value, binary(operator[0] + 1)));
    }
  }

  const value = binary(1);
  return understood && tokens.length === 0 ? truthOf(value) : undefined;
}

/** Reads a C integer constant. */
export function parseInteger(text: string): number | undefined {
  const digits = /^(0x[\da-f]+|0[0-7]*|[1-9]\d*)[ul]*$/i.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits.replace(/^0(?=\d)/, "0o"));
}
