import { type BuildConfig, buildPhaseSettings, type ReadSource, type SourceLine } from "@ub/kbuild";
import { decodeText, readerArgument, stringArgument } from "@ub/text";
import { headerFinder } from "./c/headers";
import type { Definition } from "./c/macros";
import { findUsesOfUndefinedStructs, OPAQUE } from "./c/member-uses";
import { type Passage, preprocess } from "./c/preprocessor";
import { splitTokens } from "./c/tokens";

/** A place where C code uses a member of a struct that dtoc generates. */
export interface MemberRead extends SourceLine {
  /** The name of the struct without `dtd_`, which is the name of a driver. */
  readonly struct: string;
  readonly member: string;
}

/** Options of {@link findMemberReads}. The more is known, the more `#if` lines can be decided. */
export interface FindMemberReadsOptions {
  /** `spl`, `tpl` or `vpl`. */
  readonly phase?: string | undefined;
  /** Counts only together with `phase`. */
  readonly config?: BuildConfig | undefined;
  /** Whether devices are instantiated at build time. `config` overrules it. */
  readonly instantiate?: boolean | undefined;
}

interface Token extends SourceLine {
  readonly text: string;
  readonly surelyCompiled: boolean;
}

const PREFIX = "dtd_";
const MAX_EXPANSIONS = 16;

/**
 * Lists the members of `dtd_` structs that compiling a C file with of-platdata is sure to need, each
 * at its first use. One that is used only under an `#if` that cannot be decided is left out.
 */
export function findMemberReads(
  read: ReadSource,
  file: string,
  options: FindMemberReadsOptions = {},
): MemberRead[] {
  read = readerArgument("read", read);
  const settings = buildPhaseSettings(read, options);
  const source = { file, text: decodeText(read(stringArgument("file", file)) ?? "") };
  const tokens: Token[] = [];
  for (const passage of preprocess(source, settings, headerFinder(read, settings))) {
    if (passage.reach.reached !== false) for (const token of tokensOf(passage)) tokens.push(token);
  }
  if (!tokens.some(({ text }) => text.startsWith(PREFIX))) return [];
  const reads = new Map<string, MemberRead>();
  for (const { struct, at } of findUsesOfUndefinedStructs(tokens.map(({ text }) => text))) {
    const { text: member, surelyCompiled, ...place } = tokens[at]!;
    const key = `${struct}.${member}`;
    if (!struct.startsWith(PREFIX) || !surelyCompiled || reads.has(key)) continue;
    reads.set(key, { struct: struct.slice(PREFIX.length), member, ...place });
  }
  return [...reads.values()];
}

function tokensOf({ file, line, code, reach, definitions }: Passage): Token[] {
  const surelyCompiled = reach.reached === true;
  return code.split("\n").flatMap((text, i) =>
    splitTokens(text)
      .flatMap((token) => expandName(token, definitions))
      .map((token) => ({ text: token, surelyCompiled, file, line: line + i })),
  );
}

/** Applies the macros that stand for a name or a struct type, as drivers use to pick their struct. */
function expandName(
  token: string,
  definitions: ReadonlyMap<string, Definition>,
  expanding: readonly string[] = [],
): string[] {
  const definition = definitions.get(token);
  if (!definition || definition.defined === false || expanding.includes(token)) return [token];
  const [, keyword, name] = /^(struct\s+)?(\w+)$/.exec(definition.text ?? "") ?? [];
  if (!name || expanding.length > MAX_EXPANSIONS) return [OPAQUE];
  const expanded = expandName(name, definitions, [...expanding, token]);
  return keyword ? ["struct", ...expanded] : expanded;
}
