import type { Profile } from "./model/profile";
import { NONE, type Range, type Spans } from "./model/spans";
import { selectFunction } from "./selecting";
import { NOTHING, ORDERS, type State, VIEWS } from "./state";

/** Whether a fragment asks for times without the overhead, if it says. */
export function wantsRemoved(fragment: string): boolean | undefined {
  const overhead = fieldsOf(fragment).get("overhead");
  return overhead === null ? undefined : overhead === "off";
}

export function formatFragment(state: State, isFirstProfile: boolean): string {
  const { profile, view, selection, query, order, reversed } = state;
  const func = profile.functions[selection.func];
  const index = (span: number) => span !== NONE && String(span);
  const range = (times: Range | undefined) => times?.map((time) => +time.toFixed(3)).join("_");
  const fields = {
    view: view !== "summary" && view,
    overhead: !isFirstProfile && (profile.recording.overhead?.removed ? "off" : "on"),
    function: func?.name,
    file: func?.file,
    driver: profile.functions[selection.driver ?? NONE]?.name,
    call: index(selection.call),
    stack: index(selection.stack),
    search: query,
    time: range(state.timeline),
    flame: range(state.flame),
    sort: (order !== "self" || reversed) && `${reversed ? "-" : ""}${order}`,
  };
  const given = Object.entries(fields).filter((field): field is [string, string] => !!field[1]);
  return `#${new URLSearchParams(given)}`;
}

/** What a fragment lacks or has wrong is as when the page opens. A function's name is enough. */
export function parseFragment(fragment: string, profile: Profile): State {
  const fields = fieldsOf(fragment);
  const file = fields.get("file");
  const func = profile.functions.findIndex(
    (one) => one.name === fields.get("function") && (file === null || one.file === file),
  );
  const driver = profile.functions.findIndex(({ name }) => name === fields.get("driver"));
  const span = (key: string, { functions }: Spans) => {
    const index = Number(fields.get(key) ?? NONE);
    return functions[index] === func ? index : NONE;
  };
  const range = (key: string): Range | undefined => {
    const [from = Number.NaN, to = Number.NaN] = fields.get(key)?.split("_").map(Number) ?? [];
    return from < to && Number.isFinite(to - from) ? [from, to] : undefined;
  };
  const selection = {
    func,
    driver: driver === NONE ? undefined : driver,
    call: span("call", profile.calls),
    stack: span("stack", profile.stacks),
  };
  const isBare = func !== NONE && selection.call === NONE && selection.stack === NONE;
  const chosen = isBare ? selectFunction(profile, func) : { selection };
  const sort = fields.get("sort") ?? "";
  const order = ORDERS.find((one) => one === sort.replace(/^-/, ""));
  return {
    profile,
    view: VIEWS.find((one) => one === fields.get("view")) ?? "summary",
    selection: chosen.selection ?? NOTHING,
    query: fields.get("search") ?? "",
    timeline: range("time") ?? chosen.timeline,
    flame: range("flame"),
    order: order ?? "self",
    reversed: order !== undefined && sort.startsWith("-"),
  };
}

function fieldsOf(fragment: string): URLSearchParams {
  return new URLSearchParams(fragment.slice(1));
}
