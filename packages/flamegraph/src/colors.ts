type Rgb = readonly [number, number, number];

export const NEUTRAL_COLOR = "#e7e5e4";

const NEUTRAL: Rgb = [231, 229, 228];
const GREW: Rgb = [244, 104, 92];
const SHRANK: Rgb = [84, 156, 244];
const CHANGE_STEPS = 16;

/**
 * A warm colour that depends on the name alone, so that it is the same in every graph. The name's
 * first word sets the hue, which makes a subsystem (`fdt_*`, `mmc_*`) show as one family.
 */
export function nameColor(name: string): string {
  const family = /[^\W_]+/.exec(name)?.[0] ?? name;
  const hue = 11 + 39 * hash(family);
  return fromHsl(hue, 0.88, 0.64 + 0.12 * hash(name));
}

/** One pale colour for each folder, from the whole circle of hues. */
export function folderColor(folder: string): string {
  return fromHsl(360 * hash(folder), 0.62, 0.66 + 0.16 * hash(`${folder}/`));
}

/** From blue at -1 (all of the frame went away) through grey to red at 1 (all of it is new). */
export function changeColor(change: number): string {
  const strength = Math.round(Math.abs(change) ** 0.7 * CHANGE_STEPS) / CHANGE_STEPS;
  const target = change > 0 ? GREW : SHRANK;
  const channel = (i: 0 | 1 | 2) => NEUTRAL[i] + (target[i] - NEUTRAL[i]) * strength;
  return hex(channel(0), channel(1), channel(2));
}

/** FNV-1a, scaled to between 0 and 1. The last step spreads names that differ only at the end. */
function hash(text: string): number {
  let value = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) value = Math.imul(value ^ text.charCodeAt(i), 0x01000193);
  return (Math.imul(value ^ (value >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
}

/** The conversion of CSS Color 4. Not every SVG reader knows `hsl()`. */
function fromHsl(hue: number, saturation: number, lightness: number): string {
  const amplitude = saturation * Math.min(lightness, 1 - lightness);
  const channel = (offset: number) => {
    const k = (offset + hue / 30) % 12;
    return 255 * (lightness - amplitude * Math.max(-1, Math.min(k - 3, 9 - k, 1)));
  };
  return hex(channel(0), channel(8), channel(4));
}

function hex(red: number, green: number, blue: number): string {
  const value = (Math.round(red) << 16) | (Math.round(green) << 8) | Math.round(blue);
  return `#${value.toString(16).padStart(6, "0")}`;
}
