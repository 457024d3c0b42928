/** Counts the line ends in a range of a text. */
export function countLines(text: string, from = 0, to: number = text.length): number {
  let count = 0;
  for (let at = text.indexOf("\n", from); at !== -1 && at < to; at = text.indexOf("\n", at + 1)) {
    count++;
  }
  return count;
}

/** The line ends of a text alone: what stands in for it, so that later lines keep their numbers. */
export function blankLines(text: string): string {
  return "\n".repeat(countLines(text));
}

/** Gives the line of each offset in a text. The offsets must come in rising order. */
export function lineFinder(text: string, firstLine = 1): (offset: number) => number {
  let line = firstLine;
  let counted = 0;
  return (offset) => {
    line += countLines(text, counted, offset);
    counted = offset;
    return line;
  };
}

/** Joins each line that ends in a backslash to the next. Later lines keep their numbers. */
export function joinWrappedLines(text: string, glue = ""): string {
  if (!text.includes("\\\n")) return text;
  const join = (lines: string) => lines.replaceAll("\\\n", glue) + blankLines(lines);
  return text.replace(/\\\n(?:[^\n]*\\\n)*[^\n]*/g, join);
}
