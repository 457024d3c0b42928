import type { Profile } from "../model/profile";
import { Rows } from "../model/rows";
import { NONE, rangeOf, spansOf } from "../model/spans";
import { remembered } from "../state";
import { HATCHED, Lane, LEAST_LABELLED_PIXELS, type Point, type Scene, type Surface } from "./lane";
import { familiesOf, type Theme } from "./theme";

export const ROW_HEIGHT = 18;
const TOP = 4;
/** How far from a thin span a click may be. */
const SLACK_PIXELS = 3;

export interface SpanActions {
  select(span: number): void;
  zoom(span: number): void;
  describe(span: number): readonly string[];
}

/**
 * The boxes. The library's own lane wants an object for each call, and visits them all to draw; this
 * one reads typed arrays, and visits about one for each pixel.
 */
export class SpansLane extends Lane {
  override height = "flexible" as const;
  private scrolled = 0;
  private revealed = NONE;
  private readonly families = remembered(familiesOf);
  private readonly gaps = remembered(({ functions, calls }: Profile, { spans }: Rows) => {
    const isGap = (func: number) => functions[func]!.kind === "gap";
    return new Rows(spans, spans === calls ? spansOf(spans, isGap) : new Int32Array());
  });

  constructor(
    surface: Surface,
    private readonly actions: SpanActions,
  ) {
    super("spans", surface);
  }

  scrollBy(pixels: number): void {
    this.scrolled += pixels;
    this.renderEngine.parent.render();
  }

  override drag(step: Point, start: Point, now: Point): void {
    this.scrollBy(-step.y);
    super.drag(step, start, now);
  }

  override click(point: Point): void {
    this.actions.select(this.spanAt(point));
  }

  override doubleClick(point: Point): void {
    this.actions.zoom(this.spanAt(point));
  }

  override describe(point: Point): readonly string[] | undefined {
    const span = this.spanAt(point);
    return span === NONE ? undefined : this.actions.describe(span);
  }

  /** The layers, from 0 up, are the gaps, the boxes, the lit boxes with all labels, and the rest. */
  protected paint(scene: Scene, theme: Theme): void {
    const engine = this.renderEngine;
    const { profile, rows, lit, range, selected } = scene;
    const { spans } = rows;
    const families = this.families(profile);
    const grain = engine.pixelToTime(1);
    this.settleScroll(scene);
    this.paintGaps(scene, theme);

    const last = Math.min(rows.count, (this.scrolled + engine.height) / ROW_HEIGHT);
    for (let depth = Math.floor(this.scrolled / ROW_HEIGHT); depth < last; depth++) {
      const y = this.topOf(depth);
      rows.visit(depth, range, grain, (span) => {
        const func = spans.functions[span]!;
        const { kind } = profile.functions[func]!;
        const color = kind || scene.isSearching ? theme.dim : theme.families[families[func]!]!;
        const { x, w } = this.boxOf(span, 1);
        engine.addRect({ color, x, y, w }, 1);
        if (w >= LEAST_LABELLED_PIXELS) this.write(scene.label(span), x, y, w);
      });
      lit.visit(depth, range, grain, (span) => {
        const { x, w } = this.boxOf(span, 2);
        engine.addRect({ color: w > 4 ? theme.lit : theme.litMark, x, y, w }, 2);
      });
    }
    if (selected !== NONE && this.place(rangeOf(spans, selected)).w >= 0) {
      const y = this.topOf(spans.depths[selected]!);
      engine.setCtxValue("lineWidth", 2);
      const { x, w } = this.boxOf(selected, 2);
      engine.addStroke({ color: theme.text, x: x - 1, w: w + 2, y, h: ROW_HEIGHT - 1 }, 3);
    }
    this.paintScrollBar(rows.count, theme);
  }

  /** Whole pixels keep the edges sharp, and one is left free between wide neighbours. */
  private boxOf(span: number, leastWidth: number): { x: number; w: number } {
    const exact = this.place(rangeOf(this.surface.scene.rows.spans, span));
    const x = Math.floor(exact.x);
    const w = Math.floor(exact.x + exact.w) - x;
    return { x, w: Math.max(leastWidth, w > 3 ? w - 1 : w) };
  }

  /** A gap lacks the calls of every level, so it is hatched all the way down. */
  private paintGaps({ profile, rows, range }: Scene, theme: Theme): void {
    const gaps = this.gaps(profile, rows);
    for (let depth = 0; depth < gaps.count; depth++) {
      gaps.visit(depth, range, this.renderEngine.pixelToTime(1), (span) => {
        const { x, w } = this.boxOf(span, 1);
        const h = this.renderEngine.height;
        this.renderEngine.addRect({ color: theme.shade, pattern: HATCHED, x, y: 0, w, h }, 0);
      });
    }
  }

  private paintScrollBar(levels: number, theme: Theme): void {
    const { width, height } = this.renderEngine;
    const share = height / (levels * ROW_HEIGHT + 2 * TOP);
    if (share >= 1) return;
    const h = Math.max(16, share * height);
    const y = Math.min(this.scrolled * share, height - h);
    this.renderEngine.addRect({ color: theme.muted, x: width - 5, y, w: 3, h }, 3);
  }

  /** Brings a new selection into view, and keeps the rows from leaving it. */
  private settleScroll({ rows, selected }: Scene): void {
    const { height } = this.renderEngine;
    if (selected !== NONE && selected !== this.revealed) {
      const top = rows.spans.depths[selected]! * ROW_HEIGHT;
      const isHidden = top < this.scrolled || top + TOP + ROW_HEIGHT > this.scrolled + height;
      if (isHidden) this.scrolled = top - height / 2;
    }
    this.revealed = selected;
    const most = rows.count * ROW_HEIGHT + 2 * TOP - height;
    this.scrolled = Math.round(Math.max(0, Math.min(this.scrolled, most)));
  }

  private topOf(depth: number): number {
    return TOP + depth * ROW_HEIGHT - this.scrolled;
  }

  /** A lit span is drawn over its thin neighbours, so it is also found before them. */
  private spanAt({ x, y }: Point): number {
    const { rows, lit } = this.surface.scene;
    const depth = Math.floor((y + this.scrolled - TOP) / ROW_HEIGHT);
    const pixel = this.renderEngine.pixelToTime(1);
    const found = lit.at(depth, this.timeAt(x), pixel);
    return found === NONE ? rows.at(depth, this.timeAt(x), SLACK_PIXELS * pixel) : found;
  }
}
