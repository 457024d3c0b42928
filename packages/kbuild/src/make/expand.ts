/** Stands in make's text for a part that cannot be worked out. */
export const UNKNOWN = "\0";

/** What expansion needs to know. */
export interface Context {
  variable(name: string): string;
  /** The text of `$(wildcard path)`. */
  wildcard(path: string): string;
}

const MAX_DEPTH = 32;
const MAX_LENGTH = 1 << 16;

/** Expands the references in make's text, with the functions that decide what U-Boot builds. */
export function expand(text: string, context: Context, depth = 0): string {
  if (depth > MAX_DEPTH) return UNKNOWN;
  let result = "";
  let at = 0;
  for (let start = text.indexOf("$"); start !== -1; start = text.indexOf("$", at)) {
    const end = endOfReference(text, start);
    const inside = text.slice(start + 2, end - 1);
    result += text.slice(at, start) + (inside ? evaluate(inside, context, depth + 1) : UNKNOWN);
    if (result.length > MAX_LENGTH) return UNKNOWN;
    at = end;
  }
  return result + text.slice(at);
}

/** Splits text at the separators that are outside any reference. */
export function splitOutsideReferences(text: string, separators: string): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; at = text[at] === "$" ? endOfReference(text, at) : at + 1) {
    if (!separators.includes(text[at]!)) continue;
    parts.push(text.slice(start, at));
    start = at + 1;
  }
  return [...parts, text.slice(start)];
}

export function splitWords(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

function endOfReference(text: string, start: number): number {
  const open = text[start + 1];
  if (open !== "(" && open !== "{") return start + 2;
  const close = open === "(" ? ")" : "}";
  let depth = 0;
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === open) depth++;
    else if (text[at] === close && --depth === 0) return at + 1;
  }
  return text.length;
}

function evaluate(inside: string, context: Context, depth: number): string {
  const expandPart = (part: string) => expand(part, context, depth);
  const [head, name] = /^([a-z-]+)\s+/.exec(inside) ?? [];
  if (head) {
    const args = splitOutsideReferences(inside.slice(head.length), ",").map(expandPart);
    return args.some((arg) => arg.includes(UNKNOWN)) ? UNKNOWN : call(name!, args, context);
  }
  const [variable, substitution] = splitOutsideReferences(inside, ":").map(expandPart);
  const value = variable!.includes(UNKNOWN) ? UNKNOWN : context.variable(variable!);
  if (substitution === undefined) return value;
  if ((value + substitution).includes(UNKNOWN)) return UNKNOWN;
  const [from = "", to = ""] = substitution.split("=");
  return from.includes("%") ? substitute(from, to, value) : substitute(`%${from}`, `%${to}`, value);
}

function call(name: string, args: readonly string[], context: Context): string {
  const [a = "", b = "", c = ""] = args;
  const isFiltered = (word: string) => splitWords(a).some((p) => stemOf(p, word) !== undefined);
  switch (name) {
    case "if":
      return a.trim() ? b : c;
    case "and":
      return args.every((arg) => arg.trim()) ? args.at(-1)!.trim() : "";
    case "or":
      return args.find((arg) => arg.trim())?.trim() ?? "";
    case "strip":
      return splitWords(a).join(" ");
    case "findstring":
      return b.includes(a) ? a : "";
    case "filter":
      return splitWords(b).filter(isFiltered).join(" ");
    case "filter-out":
      return splitWords(b)
        .filter((word) => !isFiltered(word))
        .join(" ");
    case "subst":
      return a === "" ? c + b : c.split(a).join(b);
    case "patsubst":
      return substitute(a.trim(), b.trim(), c);
    case "addprefix":
      return substitute("%", `${a.trim()}%`, b);
    case "wildcard":
      return context.wildcard(a.trim());
    default:
      return UNKNOWN;
  }
}

function substitute(pattern: string, replacement: string, text: string): string {
  const replace = (word: string) => {
    const stem = stemOf(pattern, word);
    return stem === undefined ? word : replacement.replace("%", () => stem);
  };
  return splitWords(text).map(replace).join(" ");
}

/** What the `%` of a pattern stands for in a word, if the word matches. */
function stemOf(pattern: string, word: string): string | undefined {
  const [start = "", end] = pattern.split("%");
  if (end === undefined) return word === pattern ? "" : undefined;
  const matches = word.length >= pattern.length - 1 && word.startsWith(start) && word.endsWith(end);
  return matches ? word.slice(start.length, word.length - end.length) : undefined;
}
