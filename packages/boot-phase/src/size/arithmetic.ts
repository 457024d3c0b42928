const OPERATORS: readonly Readonly<Record<string, (a: bigint, b: bigint) => bigint | undefined>>[] =
  [
    { "|": (a, b) => a | b },
    { "&": (a, b) => a & b },
    {
      "<<": (a, b) => (b < 64n ? a << b : undefined),
      ">>": (a, b) => (b > -64n ? a >> b : undefined),
    },
    { "+": (a, b) => a + b, "-": (a, b) => a - b },
    { "*": (a, b) => a * b, "/": (a, b) => (b === 0n ? undefined : a / b) },
  ];
const UNITS: Readonly<Record<string, bigint>> = { "": 1n, k: 1024n, m: 1024n * 1024n };
const MAX_TOKENS = 200;

/** Works out an expression of a linker script. `undefined` if any of it is not understood. */
export function evaluate(
  expression: string,
  symbol: (name: string) => bigint | undefined,
): bigint | undefined {
  const tokens = expression.match(/[\w.]+|<<|>>|\S/g) ?? [];
  let at = 0;

  function operand(): bigint | undefined {
    const token = tokens[at++] ?? "";
    if (token === "(") {
      const value = binary(0);
      return tokens[at++] === ")" ? value : undefined;
    }
    const [, digits, unit = ""] =
      /^(0x[\da-f]+|[1-9]\d*|0)([km]?)$/.exec(token.toLowerCase()) ?? [];
    return digits ? BigInt(digits) * UNITS[unit]! : symbol(token);
  }

  function binary(level: number): bigint | undefined {
    const operators = OPERATORS[level];
    if (!operators) return operand();
    let value = binary(level + 1);
    while (value !== undefined && Object.hasOwn(operators, tokens[at] ?? "")) {
      const apply = operators[tokens[at++]!]!;
      const right = binary(level + 1);
      value = right === undefined ? undefined : apply(value, right);
    }
    return value;
  }

  const value = tokens.length > MAX_TOKENS ? undefined : binary(0);
  return at === tokens.length ? value : undefined;
}
