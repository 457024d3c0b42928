import { type BuildConfig, buildPhaseSettings, type ReadSource, type SourceLine } from "@ub/kbuild";
import { decodeText, readerArgument, stringArgument } from "@ub/text";
import { headerFinder } from "./c/headers";
import { findUsesOfUndefinedStructs } from "./c/member-uses";
import { preprocess } from "./c/preprocessor";
import { EITHER, PREFIX, readTokens } from "./c/source-tokens";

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
  const tokens = readTokens(preprocess(source, settings, headerFinder(read, settings)));
  if (!tokens.some(({ text }) => text.startsWith(PREFIX))) return [];
  const reads = new Map<string, MemberRead>();
  for (const { struct, at } of findUsesOfUndefinedStructs(tokens.map(({ text }) => text))) {
    const { text: member, surelyCompiled, ...place } = tokens[at]!;
    const key = `${struct}.${member}`;
    const isSure = surelyCompiled && !struct.includes(EITHER);
    if (!struct.startsWith(PREFIX) || !isSure || reads.has(key)) continue;
    reads.set(key, { struct: struct.slice(PREFIX.length), member, ...place });
  }
  return [...reads.values()];
}
