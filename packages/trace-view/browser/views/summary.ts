import { countOf, formatCount, formatDuration, formatShare } from "@ub/text";
import type { Notice, Section, SectionRow } from "../../src/data";
import { bar, button, type Child, fill, make } from "../dom";
import type { Profile } from "../model/profile";
import { showRow } from "../selecting";
import { remembered, type Store, type View } from "../state";
import { sentence, shareOf } from "../words";

const HEADINGS: Readonly<Record<Section["kind"], readonly [title: string, hint: string]>> = {
  stages: ["Stages", "from each bootstage mark to the next"],
  initcalls: ["Initcalls", ""],
  steps: ["Steps", "where the program divides its time"],
  commands: ["Commands", ""],
  drivers: ["Drivers", "each less the devices that it probed"],
  waits: ["Waits", "delays and polling loops, by who asked"],
};

/** How many rows a part shows until it is opened. */
const FIRST_ROWS = 6;

/** Where the time goes. Each row leads to the timeline. */
export function summaryView(store: Store): View {
  const element = make("section", { class: "summary", tabindex: "-1" });
  const opened = new Set<Section["kind"]>();

  function card(profile: Profile, section: Section): HTMLElement {
    const { kind, rows } = section;
    const [title, hint] = HEADINGS[kind];
    const isStage = kind === "stages";
    const [first, last] = profile.calls.extent;
    const barOf = ({ totalUs, fromUs, toUs }: SectionRow) => {
      const from = Math.max(fromUs, first);
      const share = (us: number) => us / (last - first);
      return isStage
        ? bar("bar", share(Math.min(toUs, last) - from), share(from - first))
        : bar("bar", totalUs / profile.recording.totalUs);
    };
    const line = (row: SectionRow) =>
      button(
        { class: "row", title: `${row.label} ${row.note}`.trim() },
        () => store.update(showRow(profile, row, kind)),
        make(
          "span",
          { class: "label" },
          make("code", {}, row.label),
          " ",
          make("small", {}, row.note),
        ),
        barOf(row),
        make("span", { class: "figure" }, formatDuration(row.totalUs)),
        make("span", { class: "figure muted" }, shareOf(profile, row.totalUs)),
      );

    const list = make("div");
    // A button for one more row would take that row's place.
    const isLong = rows.length > FIRST_ROWS + 1;
    const costliest = new Set(rows.toSorted((a, b) => b.totalUs - a.totalUs).slice(0, FIRST_ROWS));
    const more = button({ class: "more" }, () => {
      if (!opened.delete(kind)) opened.add(kind);
      draw();
    });
    function draw(): void {
      fill(list, rows.filter((row) => !isLong || opened.has(kind) || costliest.has(row)).map(line));
      more.textContent = opened.has(kind)
        ? "Show the costliest"
        : `Show all ${formatCount(rows.length)}`;
    }
    draw();
    const total = make("span", { class: "figure" }, formatDuration(section.totalUs));
    const share = make("span", { class: "figure muted" }, shareOf(profile, section.totalUs));
    const heading = make(
      "header",
      {},
      make("h2", {}, title),
      make("small", {}, hint),
      total,
      share,
    );
    return make(
      "section",
      { class: `card ${kind}`, "aria-label": title },
      heading,
      list,
      isLong && more,
    );
  }

  const draw = remembered((profile: Profile) => {
    const { notices, sections } = profile.recording;
    const sorted = notices.toSorted((a, b) => +b.isWarning - +a.isWarning);
    const hint =
      sections.length > 0 && make("p", { class: "muted" }, "Click a row to see it on the timeline");
    fill(element, [
      make("div", { class: "headline" }, ...headline(profile), hint),
      notices.length > 0 && make("ul", { class: "notices" }, ...sorted.map(noticeItem)),
      make("div", { class: "cards" }, ...sections.map((section) => card(profile, section))),
      sections.length > 1 && make("small", {}, "The parts overlap, so their shares do not add up."),
    ]);
  });
  return { element, show: ({ profile }) => draw(profile), focus: () => element.focus() };
}

function headline({ recording, sampling, called, functions }: Profile): Child[] {
  const { totalUs, calls, overhead } = recording;
  const item = (figure: string, words: string) =>
    make("div", {}, make("strong", {}, figure), make("span", {}, words));
  const real = [...called].filter((func) => !functions[func]!.kind).length;
  const among = `in ${countOf(real, "function")}`;
  const whole = sampling
    ? "estimated from samples"
    : overhead?.removed
      ? "estimated without tracing"
      : "as traced";
  return [
    item(formatDuration(totalUs), whole),
    sampling
      ? item(
          countOf(sampling.samples, "sample"),
          `${formatDuration(sampling.periodUs)} apart, ${among}`,
        )
      : item(countOf(calls, "call"), among),
    overhead &&
      item(
        `${formatShare(overhead.share)} overhead${overhead.removed ? " taken out" : ""}`,
        `about ${formatDuration(overhead.totalUs)}: ${overhead.basis}`,
      ),
  ];
}

function noticeItem({ isWarning, message, fix }: Notice): HTMLElement {
  const words = make(
    "span",
    {},
    sentence(message),
    " ",
    fix && make("span", { class: "muted" }, sentence(fix)),
  );
  return make(
    "li",
    { class: isWarning ? "warning" : "note" },
    make("b", {}, isWarning ? "Warning" : "Note"),
    words,
  );
}
