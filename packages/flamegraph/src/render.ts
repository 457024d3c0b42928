import { fail } from "@ub/diagnostics";
import { details, subtitle } from "./captions";
import { changeColor, NEUTRAL_COLOR, nameColor } from "./colors";
import { layOut } from "./layout";
import type { Stacks } from "./stacks";
import { type Box, drawSvg } from "./svg";

/** Options of {@link renderFlameGraph}. */
export interface RenderFlameGraphOptions {
  readonly title?: string | undefined;
  /** In pixels: 1200 by default, and at least 600. Opened in a browser, it fills the window. */
  readonly width?: number | undefined;
  /** Turn the stacks over, to show who calls each function. */
  readonly inverted?: boolean | undefined;
  /** An earlier run to compare with, by name: red is what grew since, and blue what shrank. */
  readonly before?: Stacks | undefined;
}

const DEFAULT_WIDTH = 1200;
const MIN_WIDTH = 600;

/**
 * Draws a flame graph as a standalone SVG document. It is complete as a still picture; opened in
 * a browser, it also has zoom, search and tooltips.
 */
export function renderFlameGraph(stacks: Stacks, options: RenderFlameGraphOptions = {}): string {
  const { title = "Flame graph", width = DEFAULT_WIDTH, inverted = false, before } = options;
  if (before && before.unit !== stacks.unit) {
    throw new RangeError(`Stacks in ${before.unit} cannot be compared with ${stacks.unit}`);
  }
  const frames = layOut(stacks, before, inverted);
  const root = frames[0];
  if (!root) {
    fail({
      code: "nothing-to-draw",
      message: `there is nothing to draw: the stacks add up to 0 ${stacks.unit}`,
      fix: "select more of the run, or draw calls in place of time",
    });
  }

  const compared = before !== undefined;
  const subject = { unit: stacks.unit, inverted, compared, root };
  const boxes = frames.map((frame): Box => {
    const { name, depth, start, width, total, totalBefore } = frame;
    const ownColor = frame === root ? NEUTRAL_COLOR : nameColor(name);
    const color = compared ? changeColor((total - totalBefore) / width) : ownColor;
    return { name, depth, start, width, color, details: details(frame, subject) };
  });
  return drawSvg({
    title,
    subtitle: subtitle(subject),
    width: Math.max(MIN_WIDTH, width),
    hanging: inverted,
    legend: compared
      ? { from: "shrank", to: "grew", colors: [-1, -0.6, -0.25, 0, 0.25, 0.6, 1].map(changeColor) }
      : undefined,
    boxes,
  });
}
