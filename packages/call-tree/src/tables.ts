import { alignColumns, choiceArgument, escapeControls } from "@ub/text";

export { csvText } from "@ub/text";

/** How to write figures: for people, for a spreadsheet, or for a program. */
export type TableFormat = "table" | "csv" | "json";

export function formatArgument(format: TableFormat | undefined): TableFormat {
  return choiceArgument("format", format ?? "table", ["table", "csv", "json"]);
}

export type Column<Row> = readonly [title: string, cell: (row: Row) => string];

/** Lines up the figures on the right. The last `texts` columns are words, such as the name. */
export function tableLines<Row>(
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  texts = 1,
): string[] {
  const titles = columns.map(([title]) => title);
  const cells = rows.map((row) => columns.map(([, cell]) => escapeControls(cell(row))));
  return alignColumns([titles, ...cells], "r".repeat(columns.length - texts));
}

export function jsonText(value: object): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function joinLines(lines: readonly string[]): string {
  return `${lines.join("\n")}\n`;
}
