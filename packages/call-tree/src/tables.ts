import { alignColumns, choiceArgument, escapeControls } from "@ub/text";

/** How to write figures: for people, for a spreadsheet, or for a program. */
export type TableFormat = "table" | "csv" | "json";

export function formatArgument(format: TableFormat | undefined): TableFormat {
  return choiceArgument("format", format ?? "table", ["table", "csv", "json"]);
}

export type Column<Row> = readonly [title: string, cell: (row: Row) => string];

/** Lines up the figures on the right. The last column is the name, so a long one moves nothing. */
export function tableLines<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string[] {
  const titles = columns.map(([title]) => title);
  const cells = rows.map((row) => columns.map(([, cell]) => escapeControls(cell(row))));
  return alignColumns([titles, ...cells], "r".repeat(columns.length - 1));
}

/** The headings are the keys, and so the same words as in JSON. */
export function csvText<Key extends string>(
  keys: readonly Key[],
  rows: readonly Readonly<Record<Key, string | number>>[],
): string {
  const lines = rows.map((row) => keys.map((key) => csvField(row[key])).join(","));
  return joinLines([keys.join(","), ...lines]);
}

export function jsonText(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function joinLines(lines: readonly string[]): string {
  return `${lines.join("\n")}\n`;
}

function csvField(value: string | number): string {
  if (typeof value === "number") return String(+value.toFixed(6));
  // A spreadsheet runs a cell that starts like a formula, quoted or not; an apostrophe stops it.
  const text = escapeControls(value).replace(/^(?=\s*[=+\-@])/, "'");
  // Some locales split cells at a semicolon.
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
