// A name can match `^dm_.*_probe$` only if it contains `_probe`. Such a word is a clue: looking
// clues up spares trying each of many patterns on each of many names.

/** A match contains one of these words. */
type Clues = readonly string[];

/** What is known of the alternatives of one group. */
interface Group {
  /** The clues of each that has ended; `undefined` if it has none. */
  readonly ended: (Clues | undefined)[];
  current: Clues | undefined;
}

// In RE2's syntax: a word that is not repeated, a group's end with its repeat, or any other item.
const TOKEN =
  /(\w+(?![*+?{]))|\)(?:[*+?]|\{[\d,]*\})?|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\{[\d,]*\}|\(\?:|\\.|./gs;
/** Flags, quoting and character codes change what the letters after them mean. */
const OBSCURE = /\(\?(?!:)|\\(?![bBdDsSwW])[a-zA-Z\d]/;

/** For each valid pattern, the clues that rule out most names, or `undefined` if it has none. */
export function findClues(patterns: readonly string[]): (Clues | undefined)[] {
  const tokens = patterns.map((text) => (OBSCURE.test(text) ? [] : [...text.matchAll(TOKEN)]));
  const uses = new Map<string, number>();
  for (const [, word] of tokens.flat()) if (word) uses.set(word, (uses.get(word) ?? 0) + 1);
  // A short word is in many names, and one that many patterns share brings them all up.
  const costOf = (clues: Clues) =>
    clues.reduce((sum, word) => sum + uses.get(word)! / 2 ** Math.min(word.length, 6), 0);
  return tokens.map((list) => chooseClues(list, costOf));
}

function chooseClues(tokens: readonly RegExpMatchArray[], costOf: (clues: Clues) => number) {
  const open: Group[] = [{ ended: [], current: undefined }];
  const offer = (clues: Clues | undefined) => {
    const group = open.at(-1)!;
    if (clues && (!group.current || costOf(clues) < costOf(group.current))) group.current = clues;
  };
  const close = () => {
    const { ended, current } = open.pop()!;
    const alternatives = [...ended, current];
    return alternatives.every((clues) => clues !== undefined) ? alternatives.flat() : undefined;
  };
  for (const [token, word] of tokens) {
    if (word) offer([word]);
    else if (token[0] === "(") open.push({ ended: [], current: undefined });
    else if (token === ")") offer(close());
    else if (token[0] === ")") open.pop();
    else if (token === "|") {
      const group = open.at(-1)!;
      group.ended.push(group.current);
      group.current = undefined;
    }
  }
  return close();
}
