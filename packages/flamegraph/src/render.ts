import { fail } from "@ub/diagnostics";
import {
  booleanOption,
  checkOptions,
  choiceArgument,
  refuseArgument,
  stringArgument,
} from "@ub/text";
import { stacksArgument } from "./arguments";
import { Boxes } from "./boxes";
import { checkCalled, weighCalls } from "./callers";
import { subtitle } from "./captions";
import { changeColor } from "./colors";
import { invertStacks } from "./invert";
import { labelStacks } from "./labels";
import { layOut } from "./layout";
import { mergeStacks } from "./merge";
import type { Stacks } from "./stacks";
import { drawSvg, visibleShare } from "./svg";

/** Options of {@link renderFlameGraph}. */
export interface RenderFlameGraphOptions {
  readonly title?: string | undefined;
  /** How to read the picture, where its frames are not calls. It follows the total. */
  readonly caption?: string | undefined;
  /** In pixels: 1200 by default, and at least 600. Opened in a browser, it fills the window. */
  readonly width?: number | undefined;
  /** Turn the stacks over, to show who calls each function. */
  readonly inverted?: boolean | undefined;
  /** Show only who calls the function with this name, by its total. It turns the stacks over. */
  readonly callers?: string | undefined;
  /** What a frame's colour goes by: its `name` (the default), or the `dir` of its source. */
  readonly colors?: "name" | "dir" | undefined;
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
  const after = stacksArgument("stacks", stacks);
  const { title, caption, width, inverted, before, callers, colors } = readOptions(options);
  const { unit } = after;
  if (before && before.unit !== unit) {
    throw new RangeError(`before is in ${before.unit}, and cannot be compared with ${unit}`);
  }
  if (callers !== undefined) checkCalled(callers, before ? [before, after] : [after]);
  const chosen = (all: Stacks) => (callers === undefined ? all : weighCalls(all, callers));
  // Runs are compared by name alone, and coloured by the change.
  const { stacks: labelled, labelOf } = before
    ? labelStacks({ ...chosen(after), sources: undefined }, "name")
    : labelStacks(chosen(after), colors);
  const merged = mergeStacks(labelled, before && chosen(before));
  const turned = inverted ? invertStacks(merged, visibleShare(width)) : undefined;
  // Upright, the order of first call tells the story of the run. Turned over, it means nothing.
  const layout = layOut(turned ?? merged, inverted);
  const { root } = layout;
  if (root.width === 0) {
    fail({
      code: "nothing-to-draw",
      message: `there is nothing to draw: the stacks add up to 0 ${unit}`,
      fix: "select more of the run, or draw calls in place of time",
    });
  }

  const compared = before !== undefined;
  const cut = turned?.cut ?? false;
  const subject = { unit, inverted, compared, cut, root };
  const boxes = new Boxes(subject, root.width * visibleShare(width), labelOf);
  layout.forEach((frame) => {
    boxes.add(frame);
  });
  return drawSvg({
    title,
    subtitle: subtitle(subject, caption),
    width,
    hanging: inverted,
    cut,
    legend: compared
      ? { from: "shrank", to: "grew", colors: [-1, -0.6, -0.25, 0, 0.25, 0.6, 1].map(changeColor) }
      : undefined,
    boxes,
  });
}

function readOptions(options: RenderFlameGraphOptions) {
  checkOptions(options);
  const width = options.width ?? DEFAULT_WIDTH;
  if (!Number.isFinite(width)) refuseArgument("width", "a number of pixels", width);
  const before = options.before ?? undefined;
  const callers = options.callers == null ? undefined : stringArgument("callers", options.callers);
  return {
    callers,
    colors: choiceArgument("colors", options.colors ?? "name", ["name", "dir"]),
    title: stringArgument("title", options.title ?? "Flame graph"),
    caption: stringArgument("caption", options.caption ?? ""),
    width: Math.max(MIN_WIDTH, width),
    inverted: booleanOption("inverted", options.inverted) || callers !== undefined,
    before: before === undefined ? undefined : stacksArgument("before", before),
  };
}
