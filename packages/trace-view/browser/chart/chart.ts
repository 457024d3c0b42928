import { FlameChartContainer } from "flame-chart-js";
import { fill, make } from "../dom";
import type { Range } from "../model/spans";
import { HATCHED, type Lane, type Point, type Scene, type Surface } from "./lane";
import { ROW_HEIGHT, type SpanActions, SpansLane } from "./spans-lane";
import { readTheme, type Theme } from "./theme";

/** The library's layout does not end if the lanes of fixed height do not fit. */
const LEAST_SIZE = 160;
const NARROWEST_US = 0.25;
/** A press that moves no further than this is a click. */
const CLICK_PIXELS = 4;
const WHEEL_PIXELS_TO_DOUBLE = 200;

export interface ChartOptions extends SpanActions {
  readonly name: string;
  /** The lanes above the boxes. */
  lanes(surface: Surface): Lane[];
  /** Asks for a scene with this range. */
  zoomTo(range: Range): void;
}

/** The nearest range that a chart can show. */
export function fitRange([from, to]: Range, [first, last]: Range): Range {
  const width = Math.min(Math.max(to - from, NARROWEST_US), last - first);
  const start = Math.max(first, Math.min((from + to - width) / 2, last - width));
  return [start, start + width];
}

/** A canvas with lanes, which flame-chart-js lays out and draws, and which the mouse moves. */
export class Chart implements Surface {
  readonly canvas: HTMLCanvasElement;
  theme: Theme = readTheme();
  private readonly tooltip = make("div", { class: "tooltip", role: "tooltip", hidden: "" });
  private readonly boxes: SpansLane;
  private readonly lanes: readonly Lane[];
  private readonly container: FlameChartContainer;
  private pressed: Point = { x: 0, y: 0 };

  /** `frame` must be in view, as it gives the size. */
  constructor(
    private readonly frame: HTMLElement,
    public scene: Scene,
    private readonly options: ChartOptions,
  ) {
    this.canvas = make("canvas", {
      tabindex: "0",
      role: "application",
      "aria-label": options.name,
    });
    [this.canvas.width, this.canvas.height] = this.size();
    fill(frame, [this.canvas, this.tooltip]);
    this.boxes = new SpansLane(this, options);
    this.lanes = [...options.lanes(this), this.boxes];
    this.container = new FlameChartContainer({ canvas: this.canvas, plugins: [...this.lanes] });
    this.applyTheme();
    this.listen();
  }

  show(scene: Scene): void {
    this.scene = scene;
    const { container } = this;
    container.renderEngine.setMinMax(...scene.rows.spans.extent);
    // The library stops zooming by the digits of its own axis, which is not shown.
    container.timeGrid.accuracy = 0;
    container.setZoom(...scene.range);
  }

  zoomTo(range: Range): void {
    this.options.zoomTo(fitRange(range, this.scene.rows.spans.extent));
  }

  /** Makes the range `factor` times as long. The time `at` keeps its place. */
  zoomBy(factor: number, at: number): void {
    const [from, to] = this.scene.range;
    const allowed = Math.max(factor, NARROWEST_US / (to - from));
    this.zoomTo([at - (at - from) * allowed, at + (to - at) * allowed]);
  }

  /** Moves by a share of the width. */
  panBy(share: number): void {
    const [from, to] = this.scene.range;
    this.zoomTo([from + share * (to - from), to + share * (to - from)]);
  }

  /** Moves by a share of the height. */
  scrollBy(share: number): void {
    this.boxes.scrollBy(share * this.boxes.renderEngine.height);
  }

  private size(): [width: number, height: number] {
    const { clientWidth, clientHeight } = this.frame;
    return [Math.max(LEAST_SIZE, clientWidth), Math.max(LEAST_SIZE, clientHeight)];
  }

  private applyTheme(): void {
    this.theme = readTheme();
    const { panel, text, font, line, shade } = this.theme;
    const main = { backgroundColor: panel, fontColor: text, font, blockHeight: ROW_HEIGHT - 1 };
    const config = { color: line, background: shade, lineWidth: 3, spacing: 6 };
    this.container.setSettings({
      styles: { main },
      patterns: [{ name: HATCHED, type: "stripes", config }],
    });
  }

  private listen(): void {
    const { canvas, frame, container } = this;
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.applyTheme());
    new ResizeObserver(() => {
      if (frame.clientWidth === 0) return;
      container.renderEngine.resize(...this.size());
      this.show(this.scene);
    }).observe(frame);

    for (const lane of this.lanes) {
      type Step = Readonly<Record<"deltaX" | "deltaY", number>>;
      lane.interactionsEngine.on("change-position", (step: Step, start: Point, before: Point) => {
        const moved = { x: -step.deltaX * container.renderEngine.zoom, y: -step.deltaY };
        lane.drag(moved, start, { x: before.x + moved.x, y: before.y + moved.y });
      });
    }
    // Caught on its way down, as the library's own zoom has no limit and takes a hundred turns.
    frame.addEventListener("wheel", (event) => this.turnWheel(event), {
      capture: true,
      passive: false,
    });
    canvas.addEventListener("mousedown", ({ x, y }) => {
      this.pressed = { x, y };
    });
    canvas.addEventListener("click", (event) => {
      const moved = Math.hypot(event.x - this.pressed.x, event.y - this.pressed.y);
      const [lane, point] = this.laneAt(event);
      if (moved <= CLICK_PIXELS) lane.click?.(point);
    });
    canvas.addEventListener("dblclick", (event) => {
      const [lane, point] = this.laneAt(event);
      lane.doubleClick?.(point);
    });
    canvas.addEventListener("mousemove", (event) => this.showTooltip(event));
    for (const type of ["mouseleave", "mousedown", "keydown"]) {
      canvas.addEventListener(type, () => this.tooltip.toggleAttribute("hidden", true));
    }
  }

  private turnWheel(event: WheelEvent): void {
    event.preventDefault();
    event.stopPropagation();
    this.tooltip.hidden = true;
    const { deltaX, deltaY, offsetX } = event;
    const engine = this.container.renderEngine;
    if (event.shiftKey) this.boxes.scrollBy(deltaY || deltaX);
    else if (Math.abs(deltaX) > Math.abs(deltaY)) this.panBy(deltaX / engine.width);
    else
      this.zoomBy(2 ** (deltaY / WHEEL_PIXELS_TO_DOUBLE), engine.positionX + offsetX / engine.zoom);
  }

  private showTooltip(event: MouseEvent): void {
    const { tooltip, frame } = this;
    const [lane, point] = this.laneAt(event);
    const lines = event.buttons === 0 ? lane.describe?.(point) : undefined;
    tooltip.hidden = !lines;
    this.canvas.classList.toggle("pointing", lines !== undefined);
    if (!lines) return;
    fill(
      tooltip,
      lines.map((line) => make("div", {}, line)),
    );
    const { offsetX: x, offsetY: y } = event;
    const fitsBelow = y + 18 + tooltip.offsetHeight < frame.clientHeight;
    tooltip.style.left = `${Math.max(0, Math.min(x + 12, frame.clientWidth - tooltip.offsetWidth - 4))}px`;
    tooltip.style.top = `${fitsBelow ? y + 18 : y - 8 - tooltip.offsetHeight}px`;
  }

  private laneAt({ offsetX, offsetY }: MouseEvent): [Lane, Point] {
    const lane =
      this.lanes.findLast((one) => one.renderEngine.position <= offsetY) ?? this.lanes[0]!;
    return [lane, { x: offsetX, y: offsetY - lane.renderEngine.position }];
  }
}
