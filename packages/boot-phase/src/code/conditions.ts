import type { PhaseSettings } from "@ub/kbuild";
import { findOutside, slice, split, type Tokens, textOf } from "./statements";

/** Gives the value of an operand that is not made of others, if it is known. */
export type Operands = (text: string, tokens: Tokens) => number | undefined;

const COMPARISONS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};
const COMPARERS = Object.keys(COMPARISONS);
const PHASES = ["PHASE_TPL", "PHASE_VPL", "PHASE_SPL", "PHASE_BOARD_F", "PHASE_BOARD_R"];
const MAX_TOKENS = 500;

/** The value of a C condition, as far as its operands are known. */
export function evaluate(tokens: Tokens, operands: Operands): number | undefined {
  const { texts, partners, from, to } = tokens;
  if (from >= to || to - from > MAX_TOKENS) return undefined;
  const part = (start: number, end: number) => evaluate(slice(tokens, start, end), operands);
  if (findOutside(tokens, ["?"]) !== -1) return undefined;
  for (const [operator, decisive] of [
    ["||", true],
    ["&&", false],
  ] as const) {
    const parts = split(tokens, operator);
    if (parts.length === 1) continue;
    const values = parts.map((one) => evaluate(one, operands));
    if (values.some((value) => value !== undefined && (value !== 0) === decisive)) return +decisive;
    return values.includes(undefined) ? undefined : +!decisive;
  }
  const at = findOutside(tokens, COMPARERS);
  if (at !== -1) {
    const [a, b] = [part(from, at), part(at + 1, to)];
    return a === undefined || b === undefined ? undefined : +COMPARISONS[texts[at]!]!(a, b);
  }
  if (texts[from] === "!") {
    const value = part(from + 1, to);
    return value === undefined ? undefined : +!value;
  }
  const open = /^(?:un)?likely$/.test(texts[from]!) ? from + 1 : from;
  if (texts[open] === "(" && partners[open] === to - 1) return part(open + 1, to - 1);
  const text = textOf(tokens);
  return /^(?:\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : operands(text, tokens);
}

/** The operands that the configuration and the phase decide. */
export function phaseOperand(text: string, { prefix, option }: PhaseSettings): number | undefined {
  const [, macro, name] = /^(IS_ENABLED|CONFIG_IS_ENABLED)\((\w+)\)$/.exec(text) ?? [];
  if (macro) {
    const value = option(macro === "IS_ENABLED" ? name! : `CONFIG_${prefix}${name}`);
    return value === undefined ? undefined : +(value === "y" || value === "1");
  }
  if (text === "not_xpl()" || text === "gd->flags&GD_FLG_RELOC") return 0;
  const rank = PHASES.indexOf(
    /^[sx]pl_phase\(\)$/.test(text) ? `PHASE_${prefix.slice(0, -1)}` : text,
  );
  return rank === -1 ? undefined : rank;
}
