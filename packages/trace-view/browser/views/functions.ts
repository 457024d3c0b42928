import { compareText, countOf, formatCount, formatDuration } from "@ub/text";
import { bar, button, fill, make } from "../dom";
import { matcherOf, type Profile } from "../model/profile";
import { NONE } from "../model/spans";
import { selectFunction } from "../selecting";
import { ORDERS, type Order, remembered, type State, type Store, type View } from "../state";
import { placeOf, shareOf } from "../words";

const TITLES: Readonly<Record<Order, string>> = {
  name: "Function",
  self: "Self",
  total: "Total",
  calls: "Calls",
  mean: "Mean",
  longest: "Longest",
};

/** Rows are made this many at a time, as thousands would take a second. */
const PAGE_ROWS = 150;

/** The table of functions. */
export class FunctionsView implements View {
  private readonly head = make("tr");
  private readonly body = make("tbody");
  private readonly end = make("p", { class: "muted" });
  readonly element: HTMLElement = make(
    "section",
    { class: "functions", tabindex: "-1" },
    make("table", { "aria-label": "Functions" }, make("thead", {}, this.head), this.body),
    this.end,
  );
  private listed: readonly number[] = [];
  /** The largest figure in the column that the table is sorted by. */
  private most = 0;
  private marked: HTMLElement | undefined;
  private revealed = NONE;
  private readonly list = remembered(this.relist.bind(this));

  constructor(private readonly store: Store) {
    for (const order of columnsOf(store.state.profile)) {
      const sort = () =>
        store.update({ order, reversed: store.state.order === order && !store.state.reversed });
      this.head.append(make("th", { class: order, scope: "col" }, button({}, sort, TITLES[order])));
    }
    this.element.addEventListener("scroll", () => {
      const { scrollTop, scrollHeight, clientHeight } = this.element;
      if (scrollTop + 2 * clientHeight > scrollHeight)
        this.extendTo(this.body.rows.length + PAGE_ROWS);
    });
  }

  show({ profile, query, order, reversed, selection }: State): void {
    this.list(profile, query, order, reversed);
    const at = this.listed.indexOf(selection.func);
    this.extendTo(at + PAGE_ROWS);
    this.marked?.removeAttribute("aria-selected");
    this.marked = this.body.rows[at];
    this.marked?.setAttribute("aria-selected", "true");
    // After a sort or a search it is the top of the table that one wants to see.
    if (selection.func !== this.revealed) this.marked?.scrollIntoView({ block: "nearest" });
    this.revealed = selection.func;
  }

  focus(): void {
    this.element.focus();
  }

  press(key: string): boolean {
    const direction = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (direction) this.step(direction);
    return direction !== undefined;
  }

  step(direction: number): void {
    const { profile, selection } = this.store.state;
    const func = this.listed[Math.max(0, this.listed.indexOf(selection.func) + direction)];
    if (func !== undefined) this.store.update(selectFunction(profile, func));
  }

  private relist(profile: Profile, query: string, order: Order, reversed: boolean): void {
    const name = (func: number) => profile.functions[func]!.name;
    const figure = (func: number) => figureOf(profile, order, func);
    const sign = reversed ? -1 : 1;
    this.listed = [...profile.called]
      .filter(matcherOf(profile, query))
      .sort((a, b) => sign * (figure(b) - figure(a) || compareText(name(a), name(b))));
    this.most = this.listed.reduce((most, func) => Math.max(most, figure(func)), 0);
    for (const cell of this.head.cells) {
      const direction = (order === "name") === reversed ? "descending" : "ascending";
      cell.setAttribute("aria-sort", cell.className === order ? direction : "none");
    }
    this.end.textContent =
      this.listed.length > 0 ? countOf(this.listed.length, "function") : "No function matches.";
    fill(this.body, []);
    this.element.scrollTop = 0;
  }

  private extendTo(count: number): void {
    for (const func of this.listed.slice(this.body.rows.length, count))
      this.body.append(this.rowOf(func));
  }

  private rowOf(func: number): HTMLElement {
    const { profile, order: sorted } = this.store.state;
    const about = profile.functions[func]!;
    const cells = columnsOf(profile).map((order) => {
      const figure = figureOf(profile, order, func);
      if (order === "name") {
        const place = make("small", {}, placeOf(about));
        const tint = bar("tint", figureOf(profile, sorted, func) / this.most);
        return make("td", { title: about.name }, make("code", {}, about.name), " ", place, tint);
      }
      if (order === "calls") return make("td", {}, formatCount(figure));
      if (order !== "self" && order !== "total") return make("td", {}, formatDuration(figure));
      const share = make("span", { class: "share muted" }, shareOf(profile, figure));
      return make("td", {}, formatDuration(figure), " ", share);
    });
    const row = make("tr", {}, ...cells);
    row.addEventListener("click", () => this.store.update(selectFunction(profile, func)));
    return row;
  }
}

function columnsOf({ sampling }: Profile): readonly Order[] {
  return sampling ? ["name", "self", "total"] : ORDERS;
}

function figureOf({ figures }: Profile, order: Order, func: number): number {
  const { selfUs, totalUs, calls, longestUs } = figures;
  if (order === "name") return 0;
  if (order === "mean") return totalUs[func]! / Math.max(1, calls[func]!);
  return { self: selfUs, total: totalUs, calls, longest: longestUs }[order][func]!;
}
