import { UIPlugin } from "flame-chart-js";
import type { Profile } from "../model/profile";
import type { Rows } from "../model/rows";
import { firstWhere, type Range } from "../model/spans";
import type { Theme } from "./theme";

/** What a chart draws. */
export interface Scene {
  readonly profile: Profile;
  readonly rows: Rows;
  /** The spans that the search finds, or else those of the selected function. */
  readonly lit: Rows;
  readonly isSearching: boolean;
  readonly selected: number;
  readonly range: Range;
  label(span: number): string;
}

/** What a lane has of its chart. */
export interface Surface {
  readonly scene: Scene;
  readonly theme: Theme;
  zoomTo(range: Range): void;
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A narrower box has no room for a label. */
export const LEAST_LABELLED_PIXELS = 38;

/** The name of the pattern that stands for time with no records. */
export const HATCHED = "hatched";

/** A band across a chart. Points count from its own top left corner. */
export abstract class Lane extends UIPlugin {
  constructor(
    name: string,
    protected readonly surface: Surface,
  ) {
    super(name);
  }

  click?(point: Point): void;
  doubleClick?(point: Point): void;
  /** The lines of the tooltip at a point. */
  describe?(point: Point): readonly string[] | undefined;
  /** Follows a drag from `start` to `now`, whose last move was `step` pixels. It pans by default. */
  drag(step: Point, _start: Point, _now: Point): void {
    const [from, to] = this.surface.scene.range;
    const shift = this.renderEngine.pixelToTime(-step.x);
    this.surface.zoomTo([from + shift, to + shift]);
  }

  protected abstract paint(scene: Scene, theme: Theme): void;

  override render(): boolean {
    this.paint(this.surface.scene, this.surface.theme);
    this.renderEngine.resolveQueue();
    return true;
  }

  protected timeAt(x: number): number {
    return this.renderEngine.positionX + this.renderEngine.pixelToTime(x);
  }

  /** The left edge and the width of what is in view of a range. */
  protected place([from, to]: Range): { x: number; w: number } {
    const engine = this.renderEngine;
    const x = Math.max(0, engine.timeToPosition(from));
    return { x, w: Math.min(engine.width, engine.timeToPosition(to)) - x };
  }

  /** Queues a box's label. The library would cut one in the middle, which leaves nothing to read. */
  protected write(label: string, x: number, y: number, w: number): void {
    const engine = this.renderEngine;
    const room = w - 2 * engine.blockPaddingLeftRight;
    const widthOf = (text: string) => engine.ctx.measureText(text).width;
    const cut = (length: number) => `${label.slice(0, length)}…`;
    const fitting = () => firstWhere(label.length, (length) => widthOf(cut(length + 1)) > room);
    engine.addText({ text: widthOf(label) > room ? cut(fitting()) : label, x, y: y - 1, w }, 2);
  }

  /** Paints at once, and so under all that is queued. */
  protected box(colour: string, x: number, y: number, width: number, height: number): void {
    this.renderEngine.setCtxValue("fillStyle", colour);
    this.renderEngine.fillRect(x, y, width, height);
  }
}
