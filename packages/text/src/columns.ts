/** Lines up rows of cells, two spaces apart. `align` has an `l` or `r` per column; `l` if absent. */
export function alignColumns(rows: readonly (readonly string[])[], align = ""): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  }
  const pad = (cell: string, i: number) =>
    align[i] === "r" ? cell.padStart(widths[i]!) : cell.padEnd(widths[i]!);
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}

/** Writes a whole number with commas between thousands, whatever the locale. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

const MAX_INDENTED_DEPTH = 100;

/** Two spaces a level. Past 100 the depth is a number, so that deep recursion cannot fill a disk. */
export function indentation(depth: number): string {
  const spaces = "  ".repeat(Math.min(depth, MAX_INDENTED_DEPTH));
  return depth > MAX_INDENTED_DEPTH ? `${spaces}[${depth}] ` : spaces;
}
