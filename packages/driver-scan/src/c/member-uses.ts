import { isIdentifier } from "./tokens";

/** A `.member` or `->member` on a value whose struct is known. */
export interface MemberUse {
  readonly struct: string;
  /** The position of the member's name among the tokens. */
  readonly at: number;
}

/** Names with their struct, whatever pointers and arrays lie between; `undefined` for other types. */
type Scope = Map<string, string | undefined>;

/** A token for a name that a macro turns into something unknown. */
export const OPAQUE = "@";

/** These may drop their arguments, which are then never compiled. */
const MACROS = new Set([OPAQUE, "CONFIG_IS_ENABLED"]);
const QUALIFIERS = new Set(["*", "const", "volatile", "restrict", "__iomem", "__maybe_unused"]);
const BEFORE_EXPRESSION = new Set(["return", "sizeof", "else", "case", "do"]);

/**
 * Follows just enough of C's declarations to know the struct that each member is taken from, and
 * gives the uses of structs that the code does not define. A name whose type is in doubt has none.
 */
export function findUsesOfUndefinedStructs(
  tokens: readonly string[],
  { inMacroCalls = false }: { readonly inMacroCalls?: boolean } = {},
): MemberUse[] {
  const closers = matchBrackets(tokens);
  const structs = new Map<string, Scope>();
  const typedefs: Scope = new Map();
  /** The struct that each function returns. */
  const results: Scope = new Map();
  const scopes: Scope[] = [new Map()];
  const uses: MemberUse[] = [];
  /** What the next brace opens, when it is not a plain block: a struct, or a function's body. */
  let nextScope: Scope | undefined;

  const after = (at: number) => (closers.get(at) ?? at) + 1;

  /** Declares each name in a list such as `*a = x, b[2]`. */
  function declare(start: number, struct: string | undefined, scope: Scope): void {
    for (let at = start; ; at++) {
      while (QUALIFIERS.has(tokens[at]!)) at++;
      const name = tokens[at];
      if (!isIdentifier(name)) return;
      if (tokens[at + 1] === "(") {
        results.set(name, struct);
        return;
      }
      // The branches of an #if may each declare the name, and in different ways.
      scope.set(name, scope.has(name) && scope.get(name) !== struct ? undefined : struct);
      while (at < tokens.length && !",;)}".includes(tokens[at]!)) at = after(at);
      // After a comma, two names in a row are the next parameter and not more of this list.
      if (tokens[at] !== "," || startsDeclaration(at + 1)) return;
    }
  }

  function startsDeclaration(at: number): boolean {
    const next = tokens[at + 1];
    if (!isIdentifier(tokens[at]) || BEFORE_EXPRESSION.has(tokens[at]!)) return false;
    return !QUALIFIERS.has(tokens[at]!) && (next === "*" || isIdentifier(next));
  }

  /** Reads `struct name`, with or without a body, and what it declares. */
  function readStruct(at: number): void {
    const tagged = isIdentifier(tokens[at + 1]);
    const name = tagged ? tokens[at + 1]! : `anonymous ${at}`;
    let rest = at + (tagged ? 2 : 1);
    if (tokens[rest] === "{") {
      nextScope = structs.get(name) ?? new Map();
      structs.set(name, nextScope);
      rest = after(rest);
    }
    declare(rest, name, tokens[at - 1] === "typedef" ? typedefs : scopes.at(-1)!);
  }

  /** Follows `[i]`, `.a` and `->b` from a value of a struct. */
  function follow(start: number, first: string | undefined): void {
    for (let at = start, struct = first; struct !== undefined; at += 2) {
      while (tokens[at] === "[" && closers.has(at)) at = after(at);
      if (tokens[at] !== "." && tokens[at] !== "->") return;
      const members = structs.get(struct);
      if (!members && isIdentifier(tokens[at + 1])) uses.push({ struct, at: at + 1 });
      struct = members?.get(tokens[at + 1]!);
    }
  }

  function readName(at: number, name: string): void {
    const before = tokens[at - 1] ?? ";";
    if ([".", "->", "struct", "union"].includes(before)) return;
    const scope = scopes.findLast((names) => names.has(name));
    if (scope) follow(at + 1, scope.get(name));
    else if (tokens[at + 1] === "(") follow(after(at + 1), results.get(name));
    else if (startsDeclaration(at) && isDeclared(at + 1)) {
      declare(at + 1, typedefs.get(name), scopes.at(-1)!);
    }
  }

  /** Tells `type *name;` from the product `factor * name->member`. */
  function isDeclared(start: number): boolean {
    let at = start;
    while (QUALIFIERS.has(tokens[at]!)) at++;
    return ["=", ";", ",", ")", "["].includes(tokens[at + 1]!);
  }

  /** The struct of `((struct name *)value)`. */
  function castAt(at: number): string | undefined {
    const cast = /^\( (?:const )?struct (\w+) \* \)/.exec(tokens.slice(at + 1, at + 7).join(" "));
    const isCall = isIdentifier(tokens[at - 1]) && !BEFORE_EXPRESSION.has(tokens[at - 1]!);
    return isCall ? undefined : cast?.[1];
  }

  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at]!;
    if (token === "{" || token === "(") {
      if (token === "(" && tokens[at + 1] === "(") follow(after(at), castAt(at));
      scopes.push(nextScope ?? new Map());
      nextScope = undefined;
    } else if ((token === "}" || token === ")") && scopes.length > 1) {
      const closed = scopes.pop();
      if (token === ")" && tokens[at + 1] === "{") nextScope = closed;
    } else if (token === "struct" || token === "union") {
      readStruct(at);
    } else if (!inMacroCalls && MACROS.has(token) && tokens[at + 1] === "(") {
      at = after(at + 1) - 1;
    } else if (isIdentifier(token)) {
      readName(at, token);
    }
  }
  return uses.sort((a, b) => a.at - b.at);
}

/** The position of the closing bracket, by that of the opening one. */
function matchBrackets(tokens: readonly string[]): Map<number, number> {
  const closers = new Map<number, number>();
  const open: number[] = [];
  for (const [at, token] of tokens.entries()) {
    if ("([{".includes(token)) open.push(at);
    else if (")]}".includes(token) && open.length > 0) closers.set(open.pop()!, at);
  }
  return closers;
}
