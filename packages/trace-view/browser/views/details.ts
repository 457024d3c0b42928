import { countOf, formatCount, formatDuration } from "@ub/text";
import { EventOrigin } from "@ub/trace-format";
import { bar, button, type Child, fill, make } from "../dom";
import { lengthOf, selfTimeOf } from "../model/calls";
import type { Profile } from "../model/profile";
import { chainOf, childrenOf, NONE, peersOf, rangeOf } from "../model/spans";
import { neighboursOf } from "../model/stacks";
import { around, selectCall, selectFunction, selectStack } from "../selecting";
import { type Part, remembered, type Selection, type Store, type ViewName } from "../state";
import { formatMoment, labelOf, placeOf, shareOf } from "../words";
import { keysList } from "./help";

/** The most entries of a stack, or of a list of callers or callees. */
const MAX_LISTED = 200;
/** How many callers or callees show at first, so that both are in view. */
const FIRST_LISTED = 7;

const ENTRY_NOTES: Readonly<Record<number, string>> = {
  [EventOrigin.edge]: "It began before the time that the page covers.",
  [EventOrigin.switched]: "Its thread goes on with it here, after a switch.",
};
const EXIT_NOTES: Readonly<Record<number, string>> = {
  [EventOrigin.inferred]: "Its exit was not recorded, so its end is inferred.",
  [EventOrigin.edge]: "It had not returned where the page's time ends.",
  [EventOrigin.switched]: "Its thread stops here, at a switch.",
};
const KIND_NOTES = {
  gap: "The trace has no records of this time.",
  merged: "The timeline is past its limit, so short neighbours are one box.",
};

/** The panel beside a view, which says all that is known of the selection. */
export function detailsPanel(store: Store): Part {
  const element = make("aside", { "aria-label": "Selection", tabindex: "-1" });
  const draw = remembered((profile: Profile, selection: Selection, view: ViewName) => {
    const hadFocus = element.contains(document.activeElement);
    const label = document.activeElement?.getAttribute("aria-label");
    fill(
      element,
      selection.func === NONE ? invitation(view) : describe(store, profile, selection, view),
    );
    element.scrollTop = 0;
    if (!hadFocus) return;
    const again = [...element.querySelectorAll("button")].find(
      (one) => label && one.getAttribute("aria-label") === label,
    );
    (again ?? element).focus();
  });
  return {
    element,
    show({ profile, selection, view }) {
      element.hidden = view === "summary";
      if (!element.hidden) draw(profile, selection, view);
    },
  };
}

function invitation(view: ViewName): Child[] {
  const words =
    view === "functions"
      ? "Choose a function to see its callers and callees."
      : "Click a box to see its times and its stack.";
  return [make("p", {}, words), keysList(view === "functions" ? "table" : "chart")];
}

function describe(store: Store, profile: Profile, selection: Selection, view: ViewName): Child[] {
  const { func, call, stack, driver } = selection;
  const about = profile.functions[func]!;
  const place = placeOf(about);
  const isCall = view === "timeline" && call !== NONE;
  const isStack = view === "flame" && stack !== NONE;
  const ran = profile.called.has(func);
  return [
    make("h2", {}, isCall ? labelOf(profile, call) : about.name),
    place && make("p", { class: "source" }, place),
    driver !== undefined &&
      make(
        "p",
        {},
        "Its calls that ran ",
        make("code", {}, profile.functions[driver]!.name),
        " are lit.",
      ),
    about.kind && make("p", { class: "muted" }, KIND_NOTES[about.kind]),
    isCall && !profile.sampling && callFigures(store, profile, selection),
    view === "timeline" &&
      !isCall &&
      make("p", { class: "muted" }, "The timeline merges these calls."),
    isStack && stackFigures(profile, stack),
    ran && functionFigures(profile, func),
    (isCall || isStack) &&
      chain(store, profile, isCall ? "calls" : "stacks", isCall ? call : stack),
    ran && neighbours(store, profile, func, "callers"),
    ran && neighbours(store, profile, func, "callees"),
  ];
}

function block(title: string, beside: Child, ...content: Child[]): HTMLElement {
  return make(
    "section",
    { "aria-label": title },
    make("header", {}, make("h3", {}, title), beside),
    ...content,
  );
}

/** Each figure may have a share after it. */
function figureList(figures: Readonly<Record<string, readonly string[] | false>>): HTMLElement {
  const items = Object.entries(figures).flatMap(([name, value]) =>
    value
      ? [make("dt", {}, name), make("dd", {}, value[0]), make("dd", { class: "muted" }, value[1])]
      : [],
  );
  return make("dl", { class: "figures" }, ...items);
}

function timeAndShare(profile: Profile, us: number): string[] {
  return [formatDuration(us), shareOf(profile, us)];
}

function callFigures(
  store: Store,
  profile: Profile,
  { func, call, driver }: Selection,
): HTMLElement {
  const { calls, functions } = profile;
  const all = peersOf(calls, func, driver);
  const at = all.indexOf(call);
  const go = (name: string, text: string, step: number) => {
    const next = all.at((at + step) % all.length)!;
    const show = () =>
      store.update({
        ...selectCall(profile, next, driver),
        timeline: around(rangeOf(calls, next)),
      });
    return button({ "aria-label": name, title: name }, show, text);
  };
  const position = make("span", {}, `${formatCount(at + 1)} of ${formatCount(all.length)}`);
  const pager = make(
    "div",
    { class: "pager" },
    position,
    go("Previous call", "‹", -1),
    go("Next call", "›", 1),
  );
  const isReal = !functions[func]!.kind;
  const notes = isReal ? [ENTRY_NOTES[calls.entries[call]!], EXIT_NOTES[calls.exits[call]!]] : [];
  return block(
    isReal ? "This call" : "This box",
    all.length > 1 && pager,
    figureList({
      Start: [formatMoment(calls.starts[call]!)],
      End: [formatMoment(calls.ends[call]!)],
      Total: timeAndShare(profile, lengthOf(calls, call)),
      Self: isReal && timeAndShare(profile, selfTimeOf(calls, call)),
    }),
    ...notes.map((note) => note && make("p", { class: "muted" }, note)),
  );
}

function stackFigures(profile: Profile, stack: number): HTMLElement {
  const { stacks, sampling } = profile;
  const { totalUs, calls } = stacks;
  const selfUs = childrenOf(stacks, stack).reduce(
    (us, child) => us - totalUs[child]!,
    totalUs[stack]!,
  );
  const figures = figureList({
    Total: timeAndShare(profile, totalUs[stack]!),
    Self: timeAndShare(profile, Math.max(0, selfUs)),
    Calls: !sampling && [formatCount(calls[stack]!)],
  });
  return block("On this stack", false, figures);
}

function functionFigures(profile: Profile, func: number): HTMLElement {
  const { totalUs, selfUs, calls, longestUs } = profile.figures;
  const isCounted = !profile.sampling;
  const figures = figureList({
    Total: timeAndShare(profile, totalUs[func]!),
    Self: timeAndShare(profile, selfUs[func]!),
    Calls: isCounted && [formatCount(calls[func]!)],
    Longest: isCounted && calls[func]! > 1 && [formatDuration(longestUs[func]!)],
  });
  return block("In the whole trace", false, figures);
}

/** The stack, innermost first. */
function chain(store: Store, profile: Profile, of: "calls" | "stacks", span: number): HTMLElement {
  const { calls, stacks, functions, sampling } = profile;
  const select = of === "calls" ? selectCall : selectStack;
  const timeOf = (at: number) =>
    of === "stacks"
      ? formatDuration(stacks.totalUs[at]!)
      : !sampling && formatDuration(lengthOf(calls, at));
  const entry = (at: number) => {
    const { name } = functions[profile[of].functions[at]!]!;
    const time = make("span", { class: "figure muted" }, timeOf(at));
    return button(
      { class: "row", title: name },
      () => store.update(select(profile, at)),
      make("code", {}, name),
      time,
    );
  };
  return block("Stack", false, ...listOf(chainOf(profile[of], span).reverse(), entry));
}

function neighbours(
  store: Store,
  profile: Profile,
  func: number,
  side: "callers" | "callees",
): Child {
  const found = neighboursOf(profile.stacks, func, side);
  const entries = listOf(found, ({ func: other, calls, totalUs }) => {
    const { name } = profile.functions[other]!;
    const count = profile.sampling ? "" : countOf(calls, "call");
    return button(
      { class: "row", title: `${name} ${count}`.trim() },
      () => store.update(selectFunction(profile, other)),
      make("code", {}, name),
      count && make("small", {}, `×${formatCount(calls)}`),
      make("span", { class: "figure" }, formatDuration(totalUs)),
      bar("tint", totalUs / profile.figures.totalUs[func]!),
    );
  });
  const title = side === "callers" ? "Callers" : "Callees";
  if (found.length <= FIRST_LISTED + 1) return found.length > 0 && block(title, false, ...entries);
  const showAll = () => {
    const rest = make("div", {}, ...entries.slice(FIRST_LISTED));
    more.replaceWith(rest);
    rest.querySelector("button")!.focus();
  };
  const more = button({ class: "more" }, showAll, `Show all ${formatCount(found.length)}`);
  return block(title, false, ...entries.slice(0, FIRST_LISTED), more);
}

function listOf<Item>(items: readonly Item[], entry: (item: Item) => HTMLElement): Child[] {
  const rest = items.length - MAX_LISTED;
  const more = rest > 0 && make("p", { class: "muted" }, `and ${formatCount(rest)} more`);
  return [...items.slice(0, MAX_LISTED).map(entry), more];
}
