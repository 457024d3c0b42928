import type { SourceLine } from "@ub/kbuild";
import type { Definition } from "./macros";
import { OPAQUE } from "./member-uses";
import type { Passage } from "./preprocessor";
import { splitTokens } from "./tokens";

/** A token of code that may be compiled, at its place. */
export interface Token extends SourceLine {
  readonly text: string;
  readonly surelyCompiled: boolean;
}

/** What the name of each struct that dtoc generates starts with. */
export const PREFIX = "dtd_";

/** The member of a driver's platform data that holds such a struct. */
export const HOLDER = "dtplat";

/** Between the names in a token that stands for one of several structs, by an `#if`. */
export const EITHER = "|";

/** The macros of `dtplat.h`, with what each adds to its argument under of-platdata. */
const DTPLAT_MACROS: ReadonlyMap<string, readonly string[]> = new Map([
  ["DTPLAT", [HOLDER]],
  ["dtplat_of", ["->", HOLDER]],
]);

const MAX_EXPANSIONS = 16;

/** The code of some passages, with the macros applied that drivers reach their struct through. */
export function readTokens(passages: Iterable<Passage>): Token[] {
  const tokens: Token[] = [];
  for (const { file, line, code, reach, definitions } of passages) {
    if (reach.reached === false) continue;
    const surelyCompiled = reach.reached === true;
    for (const [i, text] of code.split("\n").entries()) {
      for (const token of splitTokens(text)) {
        for (const text of expandName(token, definitions)) {
          tokens.push({ text, surelyCompiled, file, line: line + i });
        }
      }
    }
  }
  return applyDtplatMacros(tokens);
}

/** Applies the macros that stand for a name or a struct type, as drivers use to pick their struct. */
function expandName(
  token: string,
  definitions: ReadonlyMap<string, Definition>,
  expanding: readonly string[] = [],
): string[] {
  const definition = definitions.get(token);
  if (!definition || definition.defined === false || expanding.includes(token)) return [token];
  if (DTPLAT_MACROS.has(token)) return [token];
  if (definition.defined === undefined) return expandUndecided(definition.possibleTexts ?? []);
  const [, keyword, name] = /^(struct\s+)?(\w+)$/.exec(definition.text ?? "") ?? [];
  if (!name || expanding.length > MAX_EXPANSIONS) return [OPAQUE];
  const expanded = expandName(name, definitions, [...expanding, token]);
  return keyword ? ["struct", ...expanded] : expanded;
}

function expandUndecided(texts: readonly string[]): string[] {
  const names = texts.map((text) => text.replace(/^struct\s+/, ""));
  const isStruct = (name: string) => name.startsWith(PREFIX) && /^\w+$/.test(name);
  if (names.length === 0 || !names.every(isStruct)) return [OPAQUE];
  // The mark at the end keeps a sole name from passing as a sure one.
  const either = names.join(EITHER) + EITHER;
  return names[0] === texts[0] ? [either] : ["struct", either];
}

/** Makes `DTPLAT(type)` into `type dtplat`, and `dtplat_of(plat)` into `plat->dtplat`. */
export function applyDtplatMacros(tokens: readonly Token[]): Token[] {
  const applied: Token[] = [];
  const endings: (readonly string[] | undefined)[] = [];
  for (const token of tokens) {
    if (token.text === "(") endings.push(DTPLAT_MACROS.get(applied.at(-1)?.text ?? ""));
    const ending = token.text === ")" ? endings.pop() : undefined;
    if (ending) applied.push(...ending.map((text) => ({ ...token, text })));
    else if (token.text === "(" && endings.at(-1)) applied.pop();
    else applied.push(token);
  }
  return applied;
}
