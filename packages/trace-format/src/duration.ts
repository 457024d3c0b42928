import { stringArgument } from "@ub/text";

const POWERS: Readonly<Record<string, number>> = { ns: -3, us: 0, ms: 3, s: 6 };

/**
 * Reads a time with its unit (`ns`, `us`, `µs`, `ms`, `s` or `min`), such as `1.5ms`, as
 * microseconds. Only 0 needs no unit. Anything else gives `undefined`.
 */
export function parseDuration(text: string): number | undefined {
  const plain = stringArgument("text", text)
    .toLowerCase()
    .replace(/[\u00b5\u03bc]/, "u");
  const match = /^\s*(\d+(?:\.\d*)?|\.\d+) ?([num]?s|min)?\s*$/.exec(plain);
  if (!match) return undefined;
  const [, number, unit] = match;
  if (unit === undefined) return Number(number) === 0 ? 0 : undefined;
  // Moving the decimal point in the text is exact, where 1.005 * 1000 is not.
  return unit === "min" ? Number(`${number}e6`) * 60 : Number(`${number}e${POWERS[unit]}`);
}
