/** Something that a C file defines at its top level. */
export interface Definition {
  /** A driver's is `U_BOOT_DRIVER(name)`. A macro such as `EVENT_SPY()` has none. */
  readonly name: string | undefined;
  readonly kind: "function" | "data" | "registration";
  readonly isStatic: boolean;
  readonly isWeak: boolean;
  readonly parameters: readonly string[];
  /** The body or the initializer, and where it starts in the file's code. */
  readonly body: string;
  readonly offset: number;
}

/** Matches a string or character literal. */
export const LITERAL: string = String.raw`"(?:[^"\\\n]|\\.){0,4096}"|'(?:[^'\\\n]|\\.){1,8}'`;

const MARKS = new RegExp(`[{};]|${LITERAL}`, "g");
const ATTRIBUTE = /__(?:attribute__|section|aligned)\s*\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)/g;
/** No declaration is longer before its body, and the patterns below are not linear. */
const MAX_HEAD = 2048;

/** Cuts code that has no comments or directives into its definitions, without reading their bodies. */
export function outlineCode(code: string): Definition[] {
  const definitions: Definition[] = [];
  let [start, open, depth] = [0, -1, 0];
  for (const { 0: mark, index } of code.matchAll(MARKS)) {
    if (mark === "{" && depth++ === 0) open = index;
    if (mark === "}") {
      // Both branches of an undecided #if may open a block, so a brace in the margin ends all.
      depth = code[index - 1] === "\n" ? 0 : Math.max(depth - 1, 0);
    }
    if (depth > 0 || (mark !== "}" && mark !== ";")) continue;
    const split = open === -1 ? startOfValue(code, start, index) : open;
    const head = code.slice(Math.max(start, split - MAX_HEAD), split);
    const definition = define(head, code.slice(split, index + 1), split);
    if (definition) definitions.push(definition);
    [start, open] = [index + 1, -1];
  }
  return definitions;
}

function startOfValue(code: string, start: number, end: number): number {
  const opening = /^\s*[A-Z][A-Z_]+\s*\(|=/.exec(code.slice(start, end));
  return opening ? start + opening.index + opening[0].length : end;
}

function define(written: string, body: string, offset: number): Definition | undefined {
  const head = written.replace(ATTRIBUTE, "").trim();
  const isStatic = /\bstatic\b/.test(head);
  const isWeak = /\b(?:__)?weak\b/.test(written);
  const shared = { isStatic, isWeak, parameters: [], body, offset };
  if (head.endsWith("(")) return { ...shared, kind: "registration", name: undefined };
  if (head.endsWith("=")) {
    const name = /(\w+\s*(?:\(\s*\w+\s*\))?)\s*(?:\[[^=]*)?=$/.exec(head)?.[1];
    return { ...shared, kind: "data", name: name?.replace(/\s/g, "") };
  }
  const [, name, list] = /(\w+)\s*\(((?:[^()]|\([^()]*\))*)\)$/.exec(head) ?? [];
  if (!name || !body.startsWith("{")) return undefined;
  const parameters = list!.split(",").map((one) => /(\w+)[\s[\]]*$/.exec(one)?.[1] ?? "");
  return { ...shared, kind: "function", name, parameters };
}
