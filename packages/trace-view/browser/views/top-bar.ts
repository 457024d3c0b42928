import { countOf } from "@ub/text";
import type { PageData } from "../../src/data";
import { button, make } from "../dom";
import { matcherOf, type Profile } from "../model/profile";
import { type Part, remembered, type Store, VIEWS, type ViewName } from "../state";

const TITLES: Readonly<Record<ViewName, string>> = {
  summary: "Summary",
  timeline: "Timeline",
  flame: "Flame graph",
  functions: "Functions",
};

export interface TopBarActions {
  switchOverhead(): void;
  showHelp(): void;
}

/** The title, the tabs, the search and the overhead switch. */
export function topBar(
  data: PageData,
  store: Store,
  actions: TopBarActions,
): Part & { search: HTMLInputElement } {
  const tabs = VIEWS.map((view) =>
    button({ role: "tab" }, () => store.update({ view }), TITLES[view]),
  );
  const search = make("input", {
    type: "search",
    placeholder: "Find a function  /",
    "aria-label": "Find a function",
    spellcheck: "false",
  });
  search.addEventListener("input", () => store.update({ query: search.value }));
  const found = make("output");
  const flag = button({ class: "flag" }, () => store.update({ view: "summary" }));
  const overhead = button(
    { role: "switch", title: "Estimate the times without the tracer's own cost (O)" },
    actions.switchOverhead,
    make("i"),
    "Without overhead",
  );
  const element = make(
    "header",
    { class: "top" },
    make("h1", { title: data.title }, data.title),
    make("nav", { role: "tablist" }, ...tabs),
    flag,
    make("label", { class: "search" }, search, found),
    data.recordings.length > 1 && overhead,
    button(
      { class: "help", "aria-label": "Keys and licences", title: "Keys and licences (?)" },
      actions.showHelp,
      "?",
    ),
  );
  const describeMatches = remembered(countMatches);
  return {
    element,
    search,
    show({ profile, view, query }) {
      for (const [i, tab] of tabs.entries())
        tab.setAttribute("aria-selected", String(VIEWS[i] === view));
      if (search.value !== query) search.value = query;
      found.textContent = query.trim() && describeMatches(profile, query);
      overhead.setAttribute("aria-checked", String(profile.recording.overhead?.removed === true));
      const { notices } = profile.recording;
      const warnings = notices.filter(({ isWarning }) => isWarning).length;
      flag.hidden = notices.length === 0 || view === "summary";
      flag.classList.toggle("warning", warnings > 0);
      flag.textContent =
        warnings > 0 ? countOf(warnings, "warning") : countOf(notices.length, "note");
    },
  };
}

function countMatches(profile: Profile, query: string): string {
  const matches = [...profile.called].filter(matcherOf(profile, query));
  if (matches.length === 0) return "no match";
  if (profile.sampling) return countOf(matches.length, "function");
  return countOf(
    matches.reduce((sum, func) => sum + profile.figures.calls[func]!, 0),
    "call",
  );
}
