import type { PhaseSettings } from "@ub/kbuild";
import { blankLines, checkShape, decodeText, textOrBytesArgument } from "@ub/text";
import { preprocess } from "./c/preprocessor";

/** What one phase compiles of a C file. Headers are not read, and macros are not expanded. */
export interface CompiledCode {
  /** Without comments, directives and the branches that are left out. Each line is in its place. */
  readonly code: string;
  /** The stretches of `code`, by offset, that are under an `#if` that cannot be decided. */
  readonly undecided: readonly { readonly start: number; readonly end: number }[];
  /** The replacement of each macro without arguments that the file is sure to define. */
  readonly macros: ReadonlyMap<string, string>;
}

/** Follows the `#if` lines of a C file with the options of a phase. */
export function findCompiledCode(
  content: Uint8Array | string,
  settings: PhaseSettings,
): CompiledCode {
  const text = decodeText(textOrBytesArgument("content", content));
  checkShape("settings", settings, "what buildPhaseSettings returns", ["prefix", "option"]);
  const undecided: { start: number; end: number }[] = [];
  const macros = new Map<string, string>();
  let code = "";
  let defined: Iterable<[string, { text?: string | undefined }]> = [];
  for (const passage of preprocess({ file: "", text }, settings)) {
    const { reached } = passage.reach;
    const start = code.length;
    code += reached === false ? blankLines(passage.code) : passage.code;
    if (reached === undefined) undecided.push({ start, end: code.length });
    defined = passage.definitions;
  }
  for (const [name, { text }] of defined) if (text !== undefined) macros.set(name, text);
  return { code, undecided, macros };
}
