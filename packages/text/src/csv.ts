import { escapeControls } from "./escape";

/** The headings are the keys, and so the same words as in JSON. */
export function csvText<Key extends string>(
  keys: readonly Key[],
  rows: readonly Readonly<Record<Key, string | number>>[],
): string {
  const lines = rows.map((row) => keys.map((key) => csvField(row[key])).join(","));
  return `${[keys.join(","), ...lines].join("\n")}\n`;
}

function csvField(value: string | number): string {
  if (typeof value === "number") return String(+value.toFixed(6));
  // A spreadsheet runs a cell that starts like a formula, quoted or not; an apostrophe stops it.
  const text = escapeControls(value).replace(/^(?=\s*[=+\-@])/, "'");
  // Some locales split cells at a semicolon.
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
