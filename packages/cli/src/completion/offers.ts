// What a shell is to offer, read from the tables that the parser and help read.
import { knownCodes } from "../codes";
import { type Command, everyFlagOf, type Flag, type Program } from "../command";
import { groupFlags, type NamedFlag } from "../groups";

/** What may stand in one place of a command line. */
export interface Offer {
  readonly words: readonly string[];
  readonly paths?: "files" | "folders" | undefined;
}

/** A command, or with an empty name the part of a line before the command. */
export interface Context {
  readonly name: string;
  readonly flags: readonly NamedFlag[];
  readonly operands: readonly string[];
}

export function contextsOf(program: Program): Context[] {
  const inCommand = (command: Command) => ({
    name: command.name,
    flags: groupFlags(program, command).flatMap(({ flags }) => flags),
    operands: command.operands ?? [],
  });
  const flags = Object.entries(everyFlagOf(program)).map(([name, flag]): NamedFlag => {
    const choices = new Set(program.commands.flatMap(({ flags }) => flags[name]?.choices ?? []));
    return [name, choices.size > 0 ? { ...flag, choices: [...choices] } : flag];
  });
  return [{ name: "", flags, operands: [] }, ...program.commands.map(inCommand)];
}

export function spellingsOf([name, { short }]: NamedFlag): string[] {
  return [...(short ? [`-${short}`] : []), `--${name}`];
}

/** A value's name lists what it may be, as in `auto|TIME|FILE`; lower case stands for itself. */
export function offerForValue({ value = "", choices }: Flag): Offer {
  const parts = value.split("|");
  if (parts.includes("CODE")) return { words: knownCodes() };
  const isFile = parts.some((part) => /^(FILE|OUT|DEVICE|PROGRAM)$/.test(part));
  const paths = isFile ? "files" : parts.includes("DIR") ? "folders" : undefined;
  return { words: choices ?? parts.filter(isLiteral), paths };
}

export function offerForOperand(operand: string): Offer {
  const parts = operand.replace(/[[\].]/g, "").split("|");
  const isPath = (part: string) => !isLiteral(part) && !/^(NODE|PROPERTY|VALUE)$/.test(part);
  return { words: parts.filter(isLiteral), paths: parts.some(isPath) ? "files" : undefined };
}

function isLiteral(part: string): boolean {
  return /^[a-z]/.test(part);
}

/** One word of either shell. */
export function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** The arms of a `case`, with the patterns that have one body joined. */
export function caseArms(arms: readonly (readonly [pattern: string, body: string])[]): string {
  const patterns = new Map<string, string[]>();
  for (const [pattern, body] of arms) patterns.set(body, [...(patterns.get(body) ?? []), pattern]);
  return Array.from(patterns, ([body, some]) => `    ${some.join("|")}) ${body} ;;`).join("\n");
}
