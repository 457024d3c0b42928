import type { OptionReader, Truth } from "@ub/conditions";
import { type Macros, parseInteger } from "./condition";

/** What a file has done to a macro. */
export interface Definition {
  readonly defined: Truth;
  /** The replacement, if it is known and takes no arguments. */
  readonly text?: string | undefined;
  /** For one that depends on an undecided `#if`: each replacement that it may have. */
  readonly possibleTexts?: readonly string[];
}

/** The macros of a U-Boot source file: its own, then the options. All others are unknown. */
export function kconfigMacros(
  definitions: ReadonlyMap<string, Definition>,
  prefix: string,
  option: OptionReader,
): Macros {
  function lookUp(name: string): Definition {
    const own = definitions.get(name);
    if (own) return own;
    const value = name.startsWith("CONFIG_") ? option(name) : undefined;
    if (value === undefined) return { defined: undefined };
    return { defined: value !== "", text: value === "y" ? "1" : value };
  }

  function numberIn(name: string): number | undefined {
    const { defined, text } = lookUp(name);
    return defined === false ? 0 : parseInteger(text ?? "");
  }

  function enabled(name: string): number | undefined {
    const value = numberIn(name);
    return value === undefined ? undefined : Number(value === 1);
  }

  return {
    isDefined: (name) => lookUp(name).defined,
    valueOf(name, argument) {
      if (argument === undefined) return numberIn(name);
      if (name === "IS_ENABLED") return enabled(argument);
      if (name === "CONFIG_IS_ENABLED") return enabled(`CONFIG_${prefix}${argument}`);
      return name === "CONFIG_VAL" ? numberIn(`CONFIG_${prefix}${argument}`) : undefined;
    },
  };
}
