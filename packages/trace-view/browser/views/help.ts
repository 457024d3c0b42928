import { button, make } from "../dom";

/** Each row is what it does, and then its keys. A word in small letters is a use of the mouse. */
const KEYS = {
  page: [
    ["Change the view", "1", "2", "3", "4"],
    ["Search", "/"],
    ["Next, previous match", "N", "P"],
    ["Overhead off, on", "O"],
    ["Clear", "Esc"],
  ],
  chart: [
    ["Zoom", "wheel", "W", "S"],
    ["Move", "drag", "A", "D"],
    ["Scroll", "drag", "PgUp", "PgDn"],
    ["Select", "click", "←", "↑", "↓", "→"],
    ["Zoom to a box", "double click", "F"],
    ["Show the whole", "0"],
  ],
  table: [["Select", "click", "↑", "↓"]],
} as const;

export function keysList(view: "chart" | "table"): HTMLElement {
  const items = [...KEYS[view], ...KEYS.page].flatMap(([action, ...keys]) => [
    make("dt", {}, action),
    make("dd", {}, ...keys.map((key) => make(/^[a-z]/.test(key) ? "small" : "kbd", {}, key))),
  ]);
  return make("dl", { class: "keys" }, ...items);
}

export function helpDialog(licences: HTMLElement): HTMLDialogElement {
  licences.hidden = false;
  const close = button({ class: "close" }, () => dialog.close(), "Close");
  const dialog = make(
    "dialog",
    { "aria-label": "Keys and licences" },
    make("header", {}, make("h2", {}, "Keys"), close),
    keysList("chart"),
    make(
      "p",
      { class: "muted" },
      "To share what you see, send this file and the end of its address, from the #.",
    ),
    make("details", {}, make("summary", {}, "Licences"), licences),
  );
  return dialog;
}
