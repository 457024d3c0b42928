const NAMES = "include|define|undef|if|ifdef|ifndef|elif|else|endif|error|warning|pragma";

/** A directive of the C preprocessor. What follows tells `#if X` from a property such as `#if-cells`. */
export const DIRECTIVE: RegExp = new RegExp(
  String.raw`#[ \t]*(?:${NAMES})(?![\w,.+*#?@-]|[ \t]*[=;{])`,
  "y",
);

const COMMENT_OR_DIRECTIVE = new RegExp(
  String.raw`/\*[^]*?(?:\*/|$)|//.*|"[^"\n]*"|(?:^|\n)[ \t]*(${DIRECTIVE.source})`,
  "g",
);

/** Whether a source has directives for the C preprocessor. Line markers do not count. */
export function needsPreprocessor(text: string): boolean {
  if (text.search(DIRECTIVE.source) < 0) return false;
  for (const [, directive] of text.matchAll(COMMENT_OR_DIRECTIVE)) if (directive) return true;
  return false;
}
