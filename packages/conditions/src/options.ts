import type { Test } from "./branches";
import type { Obstacle, Truth } from "./truth";

/** Gives the value of a `CONFIG_` option: empty if it is off, `undefined` if that is not known. */
export type OptionReader = (name: string) => string | undefined;

/** The build itself sets these, for the phase that it is in. */
export const PHASE_MARK: RegExp = /^CONFIG_[STVX]PL_BUILD$/;

/** Tests a condition, and finds the options to turn on that would give it the other result. */
export function testCondition(
  condition: Omit<Obstacle, "options">,
  option: OptionReader,
  evaluate: (option: OptionReader) => Truth,
): Test {
  const off = new Set<string>();
  const holds = evaluate((name) => {
    const value = option(name);
    if (value === "" && !PHASE_MARK.test(name)) off.add(name);
    return value;
  });
  const flips = (on: string[]) =>
    evaluate((name) => (on.includes(name) ? "y" : option(name))) === !holds;
  const choices = off.size === 0 ? [] : [...[...off].map((name) => [name]), [...off]];
  return { holds, obstacle: { ...condition, options: choices.find(flips) ?? [] } };
}
