import type { PageFunction } from "../../src/data";

const NAMES = [
  "panel",
  "text",
  "muted",
  "line",
  "shade",
  "accent",
  "lit",
  "litMark",
  "dim",
] as const;
const FAMILIES = 8;

type Colours = Readonly<Record<(typeof NAMES)[number], string>>;

/** The style sheet's colours, which a canvas cannot refer to. */
export type Theme = Colours & {
  readonly font: string;
  readonly families: readonly string[];
};

export function readTheme(): Theme {
  const style = getComputedStyle(document.documentElement);
  const read = (name: string) => style.getPropertyValue(`--${name}`).trim();
  const colours = Object.fromEntries(NAMES.map((name) => [name, read(name)])) as Colours;
  const families = Array.from({ length: FAMILIES }, (_, i) => read(`family${i}`));
  return { ...colours, families, font: `11px ${read("sans")}` };
}

/** Functions of one folder, or else with one first word (`fdt_`, `mmc_`), share a colour. */
export function familyOf({ name, file }: PageFunction): number {
  const family = file?.replace(/[^/]*$/, "") || (/[^\W_]+/.exec(name)?.[0] ?? name);
  let hash = 0;
  for (const character of family) hash = (31 * hash + character.charCodeAt(0)) % 65_521;
  return hash % FAMILIES;
}
