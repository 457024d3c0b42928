// Turns timings into the rows of a chart. Each stage's bar starts where the one above ends.
import {
  checkOptions,
  describeChange,
  formatDuration,
  formatShare,
  stringArgument,
} from "@ub/text";
import { type Bootstage, checkBootstage } from "./bootstage";
import { type Bar, type Chart, drawChart, type Row } from "./chart";
import { type BootstageDiff, isDiff, type TimeChange } from "./diff";

/** Options of {@link renderBootstage}. */
export interface RenderBootstageOptions {
  /** The heading, `Boot stages` by default. */
  readonly title?: string | undefined;
}

/** Draws a boot's stages on a time axis, or those of two boots in pairs, as SVG without scripts. */
export function renderBootstage(
  timings: Bootstage | BootstageDiff,
  options: RenderBootstageOptions = {},
): string {
  checkBootstage("timings", timings as Bootstage);
  checkOptions(options);
  const title = stringArgument("title", options.title ?? "Boot stages");
  return drawChart(title, isDiff(timings) ? diffChart(timings) : bootChart(timings));
}

function bootChart({ totalUs, marks, accumulated }: Bootstage): Chart {
  const row = (label: string, bar: Bar): Row => {
    const text = `${formatDuration(bar.lengthUs)}, ${formatShare(bar.lengthUs / (totalUs || 1))}`;
    return { label, text, bars: [bar] };
  };
  let endUs = 0;
  const stages = marks.flatMap(({ elapsedUs: lengthUs, failed }, i) => {
    const bar = { startUs: endUs, lengthUs, color: failed ? "red" : "blue" } as const;
    endUs += lengthUs;
    return i === 0 && lengthUs === 0 ? [] : row(span(marks, i) + (failed ? " (failed)" : ""), bar);
  });
  return {
    captions: [`${formatDuration(totalUs)} up to ${marks.at(-1)?.name}`],
    stages,
    accumulated: accumulated.map(({ name, totalUs }) =>
      row(name, { startUs: 0, lengthUs: totalUs, color: "gray" }),
    ),
  };
}

function diffChart({ totalUs, marks, accumulated, doubts = [] }: BootstageDiff): Chart {
  const row = (label: string, us: TimeChange, beforeUs = 0, afterUs = 0): Row => ({
    label,
    text: describeChange(us, formatDuration).replace("->", "→"),
    bars: [
      { startUs: beforeUs, lengthUs: us.before, color: "gray" },
      { startUs: afterUs, lengthUs: us.after, color: us.delta > 0 ? "red" : "blue" },
    ],
  });
  const shared = marks.filter(({ elapsedUs }) => elapsedUs);
  let [beforeUs, afterUs] = [0, 0];
  const stages = shared.flatMap(({ elapsedUs }, i) => {
    const { before, after } = elapsedUs!;
    const drawn = row(span(shared, i), elapsedUs!, beforeUs, afterUs);
    [beforeUs, afterUs] = [beforeUs + before, afterUs + after];
    return i === 0 && before + after === 0 ? [] : drawn;
  });
  return {
    captions: [
      describeChange(totalUs, formatDuration).replace("->", "→"),
      "Gray is the earlier boot. The later one is red where it is slower, else blue.",
      ...doubts.map(({ message }) => `Doubt: ${message}`),
    ],
    stages,
    accumulated: accumulated.map(({ name, totalUs }) => row(name, totalUs)),
  };
}

function span(marks: readonly { name: string }[], i: number): string {
  return `${i === 0 ? "" : `${marks[i - 1]!.name} `}→ ${marks[i]!.name}`;
}
