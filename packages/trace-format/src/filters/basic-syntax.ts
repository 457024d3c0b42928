/** A pattern that cannot be read. The message is the cause. */
export class PatternError extends Error {}

const CLASSES = "alnum alpha blank cntrl digit graph lower print punct space upper xdigit".split(
  " ",
);
/** What GNU's escapes become. Names are single words, so either edge of a word is `\b`. */
const ANCHORS: Readonly<Record<string, string>> = {
  "\\<": "\\b",
  "\\>": "\\b",
  "\\b": "\\b",
  "\\B": "\\B",
  "\\`": "^",
  "\\'": "$",
};
const MAX_REPEAT = 1000;

// A bracket expression, in which `]` may come first; a count; an escape; any other character.
const TOKEN =
  /\[\^?\]?(?:\[([:.=])\]?[^\]]{0,16}\1\]|\[(?![:.=])|[^\][])*\]|\\\{[^\\]*(?:\\\})?|\\.?|./gsu;

/** Rewrites a POSIX basic regular expression, with GNU's additions, in the extended syntax. */
export function translateBasic(pattern: string): string {
  const tokens = pattern.match(TOKEN) ?? [];
  const groupStarts: number[] = [];
  let result = "";
  // Where the last thing that can be repeated starts in the result, and whether it already is.
  let atom: { start: number; repeated: boolean } | undefined;
  const addAtom = (text: string, start = result.length) => {
    atom = { start, repeated: false };
    result += text;
  };
  const addOperator = (text: string) => {
    atom = undefined;
    result += text;
  };

  for (const [i, token] of tokens.entries()) {
    const repeat = translateRepeat(token);
    if (repeat !== undefined && atom) {
      if (atom.repeated) result = `${result.slice(0, atom.start)}(?:${result.slice(atom.start)})`;
      result += repeat;
      atom.repeated = true;
    } else if (token.startsWith("\\{")) {
      throw new PatternError(`${token} has nothing before it to repeat`);
    } else if (token === "\\(") {
      groupStarts.push(result.length);
      addOperator("(?:");
    } else if (token === "\\)") {
      if (groupStarts.length === 0) throw new PatternError("\\) has no \\( before it");
      addAtom(")", groupStarts.pop());
    } else if (token === "\\|") {
      addOperator("|");
    } else if (isAnchor(token, tokens[i - 1], tokens[i + 1])) {
      addOperator(ANCHORS[token] ?? token);
    } else {
      addAtom(translateAtom(token));
    }
  }
  if (groupStarts.length > 0) throw new PatternError("\\( has no \\) after it");
  return result;
}

/** `^` and `$` are anchors only at the ends of the pattern, a group or an alternative. */
function isAnchor(token: string, before: string | undefined, after: string | undefined): boolean {
  if (token === "^") return before === undefined || before === "\\(" || before === "\\|";
  if (token === "$") return after === undefined || after === "\\)" || after === "\\|";
  return token in ANCHORS;
}

function translateRepeat(token: string): string | undefined {
  if (token === "*" || token === "\\+" || token === "\\?") return token.at(-1);
  if (!token.startsWith("\\{")) return undefined;
  const [, least, comma, most] = /^\\\{(?!\\)(\d*)(,?)(\d*)\\\}$/.exec(token) ?? [];
  if (least === undefined || (most && Number(most) < Number(least))) {
    throw new PatternError(`${token} is not a count such as \\{2\\} or \\{2,5\\}`);
  }
  if (Math.max(Number(least), Number(most)) > MAX_REPEAT) {
    throw new PatternError(`${token} repeats more than the limit of ${MAX_REPEAT} times`);
  }
  return `{${Number(least)}${comma}${most && Number(most)}}`;
}

function translateAtom(token: string): string {
  if (token === "." || /^\\[wWsS]$/.test(token)) return token;
  if (token.startsWith("[")) return translateBracket(token);
  if (token === "\\") throw new PatternError("the pattern ends in a backslash");
  if (/^\\[1-9]$/.test(token)) {
    throw new PatternError(
      `back-references (${token}) are not supported, as they can take for ever`,
    );
  }
  return literal(token.startsWith("\\") ? token.slice(1) : token);
}

function translateBracket(token: string): string {
  const [, negation, body] = /^\[(\^?)(.*)\]$/su.exec(token) ?? [];
  if (!body) throw new PatternError("[ has no ] after it");
  const items = body.replace(
    /\[:(.*?):\]|\[[.=](.)[.=]\]|(.)-(.)|./gsu,
    (item, name, one, low, high) => {
      if (name !== undefined) {
        if (CLASSES.includes(name)) return item;
        throw new PatternError(`there is no character class ${item}`);
      }
      if (low === undefined) return literal(one ?? item);
      if (low > high) throw new PatternError(`the range ${item} runs backwards`);
      return `${literal(low)}-${literal(high)}`;
    },
  );
  return `[${negation}${items}]`;
}

function literal(character: string): string {
  return /[\\^$.*+?()[\]{}|:-]/.test(character) ? `\\${character}` : character;
}
