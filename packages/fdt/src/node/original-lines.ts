import type { Diagnostic, Place } from "@ub/diagnostics";
import { decodeSource } from "../source/text";
import { readRegularFile } from "./read-file";

const COMMENT = /\/\*.*?(?:\*\/|$)|\/\/.*/g;

/**
 * The preprocessor squeezes spaces, drops comments and expands macros. This gives each diagnostic
 * the line as its author wrote it, and the column in that line, if the file is still there.
 */
export function restoreLines(
  diagnostics: readonly Diagnostic[],
  input: { readonly file: string | undefined; readonly text: string },
): Diagnostic[] {
  const linesByFile = new Map<string | undefined, string[]>();
  const lineAt = ({ file, line = 0 }: Place) => {
    if (!linesByFile.has(file)) {
      const text = file === input.file || file === undefined ? input.text : readText(file);
      linesByFile.set(file, text.split("\n"));
    }
    return linesByFile.get(file)![line - 1];
  };

  return diagnostics.map((diagnostic) => {
    const { place } = diagnostic;
    const lineText = place?.column === undefined ? undefined : lineAt(place);
    if (!place?.column || !lineText || lineText === place.lineText) return diagnostic;
    const column =
      place.lineText === undefined
        ? place.column
        : matchColumn(place.lineText, place.column, lineText);
    return { ...diagnostic, place: { ...place, column, lineText } };
  });
}

function readText(file: string): string {
  try {
    return decodeSource(readRegularFile(file) ?? "");
  } catch {
    return "";
  }
}

/**
 * Lines up the visible characters of the two lines from each end. A column in the middle, where
 * they differ, came from a macro, and becomes that of the first word that differs.
 */
function matchColumn(expanded: string, column: number, original: string): number {
  const bare = original.replace(COMMENT, (comment) => " ".repeat(comment.length));
  const offsets = Array.from(bare.matchAll(/\S/g), (match) => match.index);
  const written = bare.replace(/\s/g, "");
  const before = expanded.slice(0, column - 1).replace(/\s/g, "");
  const after = expanded.slice(column - 1).replace(/\s/g, "");

  let index = 0;
  while (index < before.length && before[index] === written[index]) index++;
  if (index < before.length && written.endsWith(after)) index = written.length - after.length;
  return (offsets[index] ?? original.length) + 1;
}
