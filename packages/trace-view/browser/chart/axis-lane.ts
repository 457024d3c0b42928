import type { Range } from "../model/spans";
import { formatMoment } from "../words";
import { Lane, type Scene } from "./lane";
import type { Theme } from "./theme";

const LEAST_TICK_PIXELS = 100;

/** The times since the first record, at round numbers. */
export class AxisLane extends Lane {
  override height = 22;

  protected paint({ range }: Scene, theme: Theme): void {
    const engine = this.renderEngine;
    const step = tickStep(range, engine.width);
    for (let tick = Math.floor(range[0] / step); tick * step < range[1]; tick++) {
      const x = Math.round(engine.timeToPosition(tick * step));
      this.box(theme.line, x, 4, 1, this.height);
      engine.setCtxValue("fillStyle", theme.muted);
      const label = formatMoment(tick * step, step);
      const fits = x >= 0 && x + 5 + engine.ctx.measureText(label).width < engine.width;
      if (fits) engine.fillText(label, x + 5, 15);
    }
    this.box(theme.line, 0, this.height - 1, engine.width, 1);
  }
}

/** 1, 2 or 5 times a power of ten, and no finer than the clock. */
function tickStep([from, to]: Range, width: number): number {
  const least = Math.max(1, ((to - from) * LEAST_TICK_PIXELS) / width);
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}
