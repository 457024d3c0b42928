import type { PageData } from "../src/data";
import { make } from "./dom";
import { formatFragment, parseFragment, wantsRemoved } from "./fragment";
import { type Profile, readProfile } from "./model/profile";
import { changeProfile } from "./selecting";
import {
  NOTHING,
  type Part,
  type State,
  type Store,
  VIEWS,
  type View,
  type ViewName,
} from "./state";
import { ChartView } from "./views/chart-view";
import { FLAME_GRAPH, TIMELINE } from "./views/charts";
import { detailsPanel } from "./views/details";
import { FunctionsView } from "./views/functions";
import { helpDialog } from "./views/help";
import { summaryView } from "./views/summary";
import { topBar } from "./views/top-bar";

/** Browsers refuse a change of address for each step of a drag. */
const ADDRESS_DELAY_MS = 150;

/** Unpacks each recording when it is first needed. */
class Profiles {
  private readonly read: Promise<Profile>[] = [];

  constructor(private readonly data: PageData) {}

  /** The one with or without overhead, if the page has it; else the first. */
  get(removed: boolean | undefined): Promise<Profile> {
    const { recordings } = this.data;
    const index = Math.max(
      0,
      recordings.findIndex(({ overhead }) => !!overhead?.removed === removed),
    );
    this.read[index] ??= readProfile(this.data, recordings[index]!);
    return this.read[index];
  }

  async stateOfAddress(): Promise<State> {
    const { hash } = location;
    return parseFragment(hash, await this.get(wantsRemoved(hash)));
  }
}

export async function startApp(data: PageData, licences: HTMLElement): Promise<void> {
  const profiles = new Profiles(data);
  new App(data, profiles, await profiles.stateOfAddress(), licences).start();
}

/** Joins the parts of the page to its state, its address and the keyboard. */
class App implements Store {
  private readonly views: Readonly<Record<ViewName, View>>;
  private readonly top: ReturnType<typeof topBar>;
  private readonly details: Part;
  private readonly help: HTMLDialogElement;
  private addressTimer = 0;

  constructor(
    private readonly data: PageData,
    private readonly profiles: Profiles,
    public state: State,
    licences: HTMLElement,
  ) {
    this.views = {
      summary: summaryView(this),
      timeline: new ChartView(this, TIMELINE),
      flame: new ChartView(this, FLAME_GRAPH),
      functions: new FunctionsView(this),
    };
    this.help = helpDialog(licences);
    this.details = detailsPanel(this);
    this.top = topBar(data, this, {
      switchOverhead: () => this.switchOverhead(),
      showHelp: () => this.help.showModal(),
    });
  }

  start(): void {
    const views = VIEWS.map((name) => this.views[name].element);
    document.body.replaceChildren(
      this.top.element,
      make("main", {}, ...views, this.details.element),
      this.help,
    );
    this.show(this.state);
    this.views[this.state.view].focus();
    addEventListener("keydown", (event) => this.press(event));
    addEventListener("popstate", async () => {
      clearTimeout(this.addressTimer);
      this.show(await this.profiles.stateOfAddress());
    });
  }

  update(change: Partial<State>): void {
    const before = this.state;
    this.show({ ...before, ...change });
    const { state } = this;
    clearTimeout(this.addressTimer);
    if (state.view !== before.view) {
      // Each view is a step in the history, so that Back returns to the summary.
      history.replaceState(null, "", this.addressOf(before));
      history.pushState(null, "", this.addressOf(state));
      if (document.activeElement !== this.top.search) this.views[state.view].focus();
      return;
    }
    const write = () => history.replaceState(null, "", this.addressOf(state));
    this.addressTimer = window.setTimeout(write, ADDRESS_DELAY_MS);
  }

  private addressOf(state: State): string {
    return formatFragment(state, state.profile.recording === this.data.recordings[0]);
  }

  private show(state: State): void {
    this.state = state;
    for (const name of VIEWS) this.views[name].element.hidden = name !== state.view;
    // The panel goes first, as a chart takes the room that it leaves.
    for (const part of [this.top, this.details, this.views[state.view]]) part.show(state);
  }

  private async switchOverhead(): Promise<void> {
    const profile = await this.profiles.get(!this.state.profile.recording.overhead?.removed);
    if (profile !== this.state.profile) this.update(changeProfile(this.state, profile));
  }

  private press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey || this.help.open) return;
    const isDone =
      event.target === this.top.search ? this.pressInSearch(event) : this.pressKey(event.key);
    if (isDone) event.preventDefault();
  }

  private pressInSearch({ key, shiftKey }: KeyboardEvent): boolean {
    if (key === "Enter") this.step(shiftKey ? -1 : 1);
    else if (key === "Escape") this.update({ query: "" });
    else if (key !== "ArrowDown") return false;
    if (key !== "Enter") this.views[this.state.view].focus();
    return true;
  }

  private pressKey(key: string): boolean {
    const view = VIEWS[Number(key) - 1];
    const actions: Readonly<Record<string, () => void>> = {
      "/": () => {
        this.top.search.focus();
        this.top.search.select();
      },
      "?": () => this.help.showModal(),
      n: () => this.step(1),
      p: () => this.step(-1),
      o: () => this.switchOverhead(),
      escape: () => this.update(this.state.query ? { query: "" } : { selection: NOTHING }),
    };
    const action = view ? () => this.update({ view }) : actions[key.toLowerCase()];
    action?.();
    return action !== undefined || this.views[this.state.view].press?.(key) === true;
  }

  private step(direction: number): void {
    if (this.state.view === "summary") this.update({ view: "timeline" });
    this.views[this.state.view].step?.(direction);
  }
}
