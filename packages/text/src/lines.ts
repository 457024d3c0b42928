/** Counts the line ends in a text. */
export function countLines(text: string): number {
  return lineFinder(text, 0)(text.length);
}

/** The line ends of a text alone: what stands in for it, so that later lines keep their numbers. */
export function blankLines(text: string): string {
  return "\n".repeat(countLines(text));
}

/** Gives the line of each offset in a text. The offsets must come in rising order. */
export function lineFinder(text: string, firstLine = 1): (offset: number) => number {
  let line = firstLine;
  let lineEnd = text.indexOf("\n");
  return (offset) => {
    for (; lineEnd !== -1 && lineEnd < offset; line++) lineEnd = text.indexOf("\n", lineEnd + 1);
    return line;
  };
}

/** Joins each line that ends in a backslash to the next. Later lines keep their numbers. */
export function joinWrappedLines(text: string, glue = ""): string {
  if (!text.includes("\\\n")) return text;
  const join = (lines: string) => lines.replaceAll("\\\n", glue) + blankLines(lines);
  return text.replace(/\\\n(?:[^\n]*\\\n){0,65536}[^\n]*/g, join);
}
