import { Chart, fitRange } from "../chart/chart";
import type { Lane, Scene, Surface } from "../chart/lane";
import { button, make } from "../dom";
import { matcherOf, type Profile } from "../model/profile";
import { Rows } from "../model/rows";
import {
  childrenOf,
  NONE,
  peersOf,
  type Range,
  rangeOf,
  type Spans,
  spansOf,
  widestOf,
} from "../model/spans";
import { remembered, type State, type Store, type View } from "../state";

/** What the timeline and the flame graph differ in. */
export interface ChartKind {
  readonly name: string;
  /** The field of the state that has its zoom, and that of the selection which has its span. */
  readonly zoom: "timeline" | "flame";
  readonly span: "call" | "stack";
  spans(profile: Profile): Spans;
  lanes(surface: Surface): Lane[];
  select(profile: Profile, span: number, driver?: number): Partial<State>;
  /** The range in which to look at a span. */
  frame(range: Range): Range;
  label(profile: Profile, span: number): string;
  /** The lines of a tooltip. */
  describe(profile: Profile, span: number): string[];
  caption(profile: Profile, range: Range): string;
}

/** A span that takes less of the width than this is zoomed to when the keys select it. */
const LEAST_SHARE = 1 / 200;

/** A chart with its buttons and keys. */
export class ChartView implements View {
  readonly element: HTMLElement;
  private readonly frame = make("div", { class: "chart" });
  private readonly caption = make("span", { class: "caption" });
  private chart: Chart | undefined;
  private readonly rowsOf = remembered((spans: Spans) => new Rows(spans));
  private readonly litOf = remembered(
    (profile: Profile, query: string, func: number, driver?: number) => {
      const spans = this.kind.spans(profile);
      if (query) return new Rows(spans, spansOf(spans, matcherOf(profile, query)));
      // Merged boxes have nothing to do with one another.
      return new Rows(
        spans,
        peersOf(spans, profile.functions[func]?.kind === "merged" ? NONE : func, driver),
      );
    },
  );

  constructor(
    private readonly store: Store,
    private readonly kind: ChartKind,
  ) {
    const tool = (text: string, name: string, key: string) =>
      button({ "aria-label": name, title: `${name} (${key})` }, () => this.press(key), text);
    const tools = [
      tool("−", "Zoom out", "S"),
      tool("+", "Zoom in", "W"),
      tool("Selection", "Zoom to the selection", "F"),
      tool("Whole", "Show the whole", "0"),
    ];
    const toolbar = make(
      "div",
      { class: "toolbar" },
      this.caption,
      make("div", { class: "group" }, ...tools),
    );
    this.element = make("section", { class: "chart-view" }, toolbar, this.frame);
  }

  show(state: State): void {
    const { store, kind } = this;
    const scene = this.sceneOf(state);
    this.caption.textContent = kind.caption(state.profile, scene.range);
    this.chart ??= new Chart(this.frame, scene, {
      name: `${kind.name}. The arrow keys select, and W and S zoom.`,
      lanes: kind.lanes,
      zoomTo: (range) => store.update({ [kind.zoom]: range }),
      select: (span) => store.update(kind.select(store.state.profile, span)),
      zoom: (span) => this.zoomToSpan(span),
      describe: (span) => kind.describe(store.state.profile, span),
    });
    this.chart.show(scene);
  }

  focus(): void {
    this.chart?.canvas.focus();
  }

  press(key: string): boolean {
    const chart = this.chart!;
    const { rows, selected, range } = chart.scene;
    const { spans } = rows;
    const move = (find: () => number) => () =>
      this.reveal(selected === NONE ? rows.at(0, (range[0] + range[1]) / 2, Infinity) : find());
    const zoomIn = () => chart.zoomBy(1 / 2, this.pivot());
    const zoomOut = () => chart.zoomBy(2, this.pivot());
    const actions: Readonly<Record<string, () => void>> = {
      w: zoomIn,
      "+": zoomIn,
      "=": zoomIn,
      s: zoomOut,
      "-": zoomOut,
      a: () => chart.panBy(-1 / 5),
      d: () => chart.panBy(1 / 5),
      f: () => selected !== NONE && this.zoomToSpan(selected),
      0: () => this.zoomToSpan(NONE),
      pageup: () => chart.scrollBy(-1 / 2),
      pagedown: () => chart.scrollBy(1 / 2),
      arrowleft: move(() => rows.beside(selected, -1)),
      arrowright: move(() => rows.beside(selected, 1)),
      arrowup: move(() => spans.parents[selected]!),
      arrowdown: move(() => widestOf(spans, childrenOf(spans, selected))),
    };
    const action = actions[key.toLowerCase()];
    action?.();
    return action !== undefined;
  }

  step(direction: number): void {
    const { lit, selected, range, isSearching } = this.chart!.scene;
    const { members, spans } = lit;
    if (members.length === 0) return;
    const at = members.indexOf(selected);
    const from = selected === NONE ? range[0] : spans.starts[selected]!;
    const following = Math.max(
      0,
      members.findIndex((span) => spans.starts[span]! >= from),
    );
    const next = at >= 0 ? at + direction : following + Math.min(0, direction);
    const driver = isSearching ? undefined : this.store.state.selection.driver;
    this.reveal(members.at(next % members.length)!, driver);
  }

  private sceneOf({ profile, selection, query, [this.kind.zoom]: zoom }: State): Scene {
    const spans = this.kind.spans(profile);
    const search = query.trim();
    return {
      profile,
      rows: this.rowsOf(spans),
      lit: this.litOf(profile, search, search ? NONE : selection.func, selection.driver),
      isSearching: search !== "",
      selected: selection[this.kind.span],
      range: fitRange(zoom ?? spans.extent, spans.extent),
      label: (span) => this.kind.label(profile, span),
    };
  }

  /** The middle of what is in view of the selection, or else of the view. */
  private pivot(): number {
    const { rows, selected, range } = this.chart!.scene;
    const [start, end] = selected === NONE ? range : rangeOf(rows.spans, selected);
    const [from, to] = [Math.max(start, range[0]), Math.min(end, range[1])];
    return from <= to ? (from + to) / 2 : (range[0] + range[1]) / 2;
  }

  private zoomToSpan(span: number): void {
    const { kind, store } = this;
    const spans = kind.spans(store.state.profile);
    store.update({ [kind.zoom]: span === NONE ? undefined : kind.frame(rangeOf(spans, span)) });
  }

  /** Selects a span, and moves the view only if it could not be seen. */
  private reveal(span: number, driver?: number): void {
    if (span === NONE) return;
    const { profile, rows, range } = this.chart!.scene;
    const [start, end] = rangeOf(rows.spans, span);
    const seen = Math.min(end, range[1]) - Math.max(start, range[0]);
    this.store.update(this.kind.select(profile, span, driver));
    if (seen < LEAST_SHARE * (range[1] - range[0])) this.zoomToSpan(span);
  }
}
