import { blankLines, joinWrappedLines } from "@ub/text";
import { findAll } from "./find-all";

/** A preprocessor directive and the code up to the next one, without comments. */
export interface Section {
  /** Such as `ifdef`; empty for the code before the first directive. */
  readonly directive: string;
  readonly argument: string;
  /** It starts on the line of the directive. A file's sections, joined, have the file's lines. */
  readonly code: string;
}

/** In place of `*` on a group, which overflows the stack on a generated line of some megabytes. */
const MANY = "{0,65536}";

/** Matches a string or character literal. As in GCC, one that is left open ends with its line. */
export const LITERAL: string = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)${MANY}"?|'[^'\\\n]*(?:\\.[^'\\\n]*)${MANY}'?`;
const COMMENT = String.raw`/\*[^]*?(?:\*/|$)|//[^\n]*`;
// Outside comments and literals, C has a `#` only in a directive.
const DIRECTIVE = String.raw`#(?:[^\n/"']+|${COMMENT}|${LITERAL}|/)${MANY}`;

const COMMENTS_AND_LITERALS = new RegExp(`${COMMENT}|${LITERAL}`, "g");
const LANDMARKS = new RegExp(`${COMMENT}|${LITERAL}|${DIRECTIVE}`, "g");

/** Cuts C source at its directives. */
export function splitSections(source: string): Section[] {
  const text = joinWrappedLines(source);
  const sections: Section[] = [];
  let section = { directive: "", argument: "", code: "" };
  let copied = 0;
  for (const match of findAll(LANDMARKS, text)) {
    const found = match[0];
    if (isLiteral(found)) continue;
    section.code += text.slice(copied, match.index);
    copied = match.index + found.length;
    if (found.startsWith("#")) {
      sections.push(section);
      section = startSection(found);
    }
    section.code += ` ${blankLines(found)}`;
  }
  section.code += text.slice(copied);
  sections.push(section);
  return sections;
}

function startSection(line: string): Section {
  const bare = line.replace(COMMENTS_AND_LITERALS, (found) => (isLiteral(found) ? found : " "));
  const [opening, directive] = /^#\s*(\w*)/.exec(bare)!;
  return { directive: directive!, argument: bare.slice(opening.length).trim(), code: "" };
}

export function isLiteral(found: string): boolean {
  return found[0] === '"' || found[0] === "'";
}
