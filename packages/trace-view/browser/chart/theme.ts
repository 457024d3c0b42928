import type { Profile } from "../model/profile";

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

/**
 * The colour of each function. Those of one folder, or else with one first word (`fdt_`, `mmc_`),
 * are a family. The families take the colours in turn, the busiest first, so that those differ.
 */
export function familiesOf({ functions, figures, sampling }: Profile): number[] {
  const keys = functions.map(
    ({ name, file }) => file?.replace(/[^/]*$/, "") || (/[^\W_]+/.exec(name)?.[0] ?? name),
  );
  // Counts, unlike times, stay as they are when the overhead is switched.
  const weights = sampling ? figures.selfUs : figures.calls;
  const sums = new Map<string, number>();
  for (const [func, key] of keys.entries())
    sums.set(key, (sums.get(key) ?? 0) + (weights[func] ?? 0));
  const ranks = new Map([...sums].sort((a, b) => b[1] - a[1]).map(([key], rank) => [key, rank]));
  // The busiest may fill half of the chart, and keeps its colour to itself.
  return keys
    .map((key) => ranks.get(key)!)
    .map((rank) => rank && 1 + ((rank - 1) % (FAMILIES - 1)));
}
