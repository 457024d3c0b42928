import { checkDiagnostic, checkFormatOptions } from "./arguments";
import type { Diagnostic, Place, Severity } from "./diagnostic";

/** Options of {@link formatDiagnostic}. */
export interface FormatDiagnosticOptions {
  /** Colour the severity with ANSI escapes. Off by default. */
  readonly color?: boolean;
}

const COLORS: Readonly<Record<Severity, number>> = { error: 31, warning: 33, note: 36 };
const EXCERPT_WIDTH = 120;

/**
 * Prints a diagnostic as compilers do: `place: severity: message; fix [code]` on one line, then the
 * source line when the place has it. The text has no final newline.
 */
export function formatDiagnostic(
  diagnostic: Diagnostic,
  options: FormatDiagnosticOptions = {},
): string {
  checkDiagnostic("diagnostic", diagnostic);
  checkFormatOptions(options);
  const { code, severity, place = {}, message, fix } = diagnostic;
  const label = options.color ? `\x1b[1;${COLORS[severity]}m${severity}\x1b[0m` : severity;
  const text = `${printable(fix === undefined ? message : `${message}; ${fix}`)} [${code}]`;
  return [[...locate(place).map(printable), label, text].join(": "), ...excerpt(place)].join("\n");
}

function locate({ file, line, column, offset, node, property }: Place): string[] {
  const parts: string[] = [];
  if (line !== undefined) {
    const position = column === undefined ? `${line}` : `${line}:${column}`;
    parts.push(file === undefined ? `line ${position}` : `${file}:${position}`);
  } else if (file !== undefined) {
    parts.push(file);
  }
  if (offset !== undefined) parts.push(`offset 0x${offset.toString(16)}`);
  if (node !== undefined) parts.push(node);
  if (property !== undefined) parts.push(property);
  return parts;
}

function excerpt({ lineText, column }: Place): string[] {
  if (lineText === undefined) return [];
  const at = (column ?? 1) - 1;
  const start = at < EXCERPT_WIDTH ? 0 : at - EXCERPT_WIDTH / 2;
  const shown = `  ${printable(lineText.slice(start, start + EXCERPT_WIDTH))}`;
  if (column === undefined) return [shown];
  // Tabs stay tabs, so that the caret lines up at any tab width.
  return [shown, `  ${printable(lineText.slice(start, at)).replace(/[^\t]/g, " ")}^`];
}

/** Messages quote the input, whose control characters and direction marks must not reach a terminal. */
function printable(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being escaped
  const controls = /[\x00-\x08\x0a-\x1f\x7f-\x9f]/g;
  const marks = /[\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;
  const hex = (c: string, digits: number) => c.charCodeAt(0).toString(16).padStart(digits, "0");
  return text.replace(controls, (c) => `\\x${hex(c, 2)}`).replace(marks, (c) => `\\u${hex(c, 4)}`);
}
