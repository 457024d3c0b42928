import type { Rows } from "../model/rows";
import { remembered } from "../state";
import { Lane, type Point, type Scene } from "./lane";
import type { Theme } from "./theme";

/** Deeper calls would add nothing that one could see. */
const MAX_LEVELS = 64;
const TICKS_HEIGHT = 6;

/** The whole trace in small: how deep it goes, where the lit calls are, and what is in view. */
export class OverviewLane extends Lane {
  override height = 44;
  private readonly depthsOfAll = remembered(depthsByPixel);
  private readonly depthsOfLit = remembered(depthsByPixel);

  protected paint({ rows, lit, range }: Scene, theme: Theme): void {
    const { width } = this.renderEngine;
    const floor = this.height - 1 - TICKS_HEIGHT;
    const scale = (floor - 4) / Math.min(rows.count, MAX_LEVELS);
    const [first, last] = rows.spans.extent;
    const [left, right] = range.map((time) => (width * (time - first)) / (last - first)) as [
      number,
      number,
    ];
    const isZoomed = right - left < width - 1;
    this.box(theme.shade, 0, 0, width, this.height);
    if (isZoomed) this.box(theme.panel, left, 0, right - left, this.height);
    for (const [x, depth] of this.depthsOfAll(rows, width).entries()) {
      const colour = x + 1 > left && x < right ? theme.families[0]! : theme.line;
      this.box(colour, x, floor - depth * scale, 1, depth * scale);
    }
    for (const [x, depth] of this.depthsOfLit(lit, width).entries()) {
      if (depth > 0) this.box(theme.litMark, x, floor + 1, 2, TICKS_HEIGHT - 2);
    }
    this.box(theme.line, 0, this.height - 1, width, 1);
    if (!isZoomed) return;
    for (const x of [left, right])
      this.box(theme.accent, Math.min(Math.round(x), width - 1), 0, 1, this.height);
    const lid = Math.max(right - left, 7);
    this.box(theme.accent, (left + right - lid) / 2, 0, lid, 3);
  }

  override click({ x }: Point): void {
    const [from, to] = this.surface.scene.range;
    this.surface.zoomTo([
      this.wholeTimeAt(x) - (to - from) / 2,
      this.wholeTimeAt(x) + (to - from) / 2,
    ]);
  }

  override drag(_step: Point, start: Point, now: Point): void {
    if (Math.abs(now.x - start.x) < 4) return;
    const times = [start.x, now.x].map((x) => this.wholeTimeAt(x));
    this.surface.zoomTo([Math.min(...times), Math.max(...times)]);
  }

  private wholeTimeAt(x: number): number {
    const [first, last] = this.surface.scene.rows.spans.extent;
    return first + (x / this.renderEngine.width) * (last - first);
  }
}

function depthsByPixel(rows: Rows, width: number): Uint8Array {
  const { starts, ends, extent } = rows.spans;
  const grain = (extent[1] - extent[0]) / width;
  const depths = new Uint8Array(width);
  const pixel = (time: number) => Math.floor((time - extent[0]) / grain);
  for (let depth = 0; depth < rows.count; depth++) {
    const level = Math.min(depth + 1, MAX_LEVELS);
    rows.visit(depth, extent, grain, (span) => {
      depths.fill(level, pixel(starts[span]!), pixel(ends[span]!) + 1);
    });
  }
  return depths;
}
