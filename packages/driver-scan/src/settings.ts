import type { Test } from "./branches";
import type { BuildConfig } from "./config";
import type { SourceLine } from "./driver-index";
import type { Truth } from "./truth";

/** Gives the value of a `CONFIG_` option: empty if it is off, `undefined` if that is not known. */
export type OptionReader = (name: string) => string | undefined;

/** What is known of the options in one phase of a build. */
export interface Settings {
  /** What the phase puts before the name of an option, such as `SPL_`. */
  readonly prefix: string;
  readonly option: OptionReader;
}

interface Known {
  readonly phase?: string | undefined;
  readonly config?: BuildConfig | undefined;
  readonly instantiate?: boolean | undefined;
}

/** The build itself sets these, for the phase that it is in. */
const PHASE_MARK = /^CONFIG_[STVX]PL_BUILD$/;

export function buildSettings({ phase, config, instantiate }: Known): Settings {
  const prefix = `${(phase || "spl").toUpperCase()}_`;
  // Without a configuration, all that is known is that the phase uses of-platdata.
  const implied = new Map([
    [`CONFIG_${prefix}OF_PLATDATA`, "y"],
    [`CONFIG_${prefix}OF_CONTROL`, "y"],
    [`CONFIG_${prefix}OF_REAL`, ""],
  ]);
  if (instantiate !== undefined)
    implied.set(`CONFIG_${prefix}OF_PLATDATA_INST`, instantiate ? "y" : "");

  function option(name: string): string | undefined {
    if (name === "CONFIG_XPL_BUILD") return "y";
    if (!phase) return implied.get(name);
    if (PHASE_MARK.test(name)) return name === `CONFIG_${prefix}BUILD` ? "y" : "";
    return config ? (config.get(name) ?? "") : implied.get(name);
  }
  return { prefix, option };
}

/** Tests a condition, and finds the options to turn on that would give it the other result. */
export function testCondition(
  condition: SourceLine & { readonly condition: string },
  { option }: Settings,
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
