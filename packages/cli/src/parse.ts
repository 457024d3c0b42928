import { parseArgs } from "node:util";
import { nearestNames } from "@ub/text";
import {
  type Command,
  commonFlags,
  everyFlagOf,
  type Flag,
  type Flags,
  type FlagValues,
  type Program,
  takesValue,
  UsageError,
} from "./command";

export type Request =
  | { readonly kind: "version" }
  | { readonly kind: "help"; readonly command: Command | undefined }
  | {
      readonly kind: "run";
      readonly command: Command;
      readonly name: string;
      readonly flags: FlagValues<typeof commonFlags> & FlagValues<Flags>;
      readonly operands: readonly string[];
      /** Each path among the flags, their defaults and the operands. */
      readonly paths: readonly string[];
    };

interface GivenFlag {
  readonly name: string;
  readonly rawName: string;
  readonly value: string | undefined;
  readonly inlineValue: boolean | undefined;
}

const PATHS: readonly unknown[] = ["FILE", "DIR", "OUT"];

/** Reads a command line, on which flags may come before or after the command. */
export function parseCommandLine(program: Program, args: readonly string[]): Request {
  const everyFlag = everyFlagOf(program);
  const first = tokenize(args, everyFlag);
  const [name] = first.words;
  if (first.given.some((flag) => flag.name === "version")) return { kind: "version" };
  if (first.given.some((flag) => flag.name === "help")) {
    return { kind: "help", command: program.commands.find((command) => command.name === name) };
  }
  for (const flag of first.given) lookUp(everyFlag, flag, program.name);
  if (name === undefined) {
    throw new UsageError(`give a command: ${program.commands.map((c) => c.name).join(", ")}`);
  }

  const command = findCommand(program, name);
  const table = { ...command.flags, ...commonFlags };
  const { given, words } = tokenize(args, table);
  const flags = readFlags(table, given, name) as Extract<Request, { kind: "run" }>["flags"];
  const operands = words.slice(1);
  checkOperands(command, operands);
  const paths = [
    ...Object.entries<Flag>(table).flatMap(([key, { value }]) =>
      PATHS.includes(value) ? (flags[key] ?? []) : [],
    ),
    ...operands.filter((_, i) => !/NODE|PROPERTY|VALUE|[a-z]/.test(operandAt(command, i)!)),
  ].map(String);
  return { kind: "run", command, name, flags, operands, paths };
}

function tokenize(args: readonly string[], flags: Flags): { given: GivenFlag[]; words: string[] } {
  const options = Object.fromEntries(
    Object.entries(flags).map(([name, flag]) => {
      const type = takesValue(flag) ? "string" : "boolean";
      return [name, { type, ...(flag.short && { short: flag.short }) } as const];
    }),
  );
  const { tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  return {
    given: tokens.filter((token) => token.kind === "option"),
    words: tokens.filter((token) => token.kind === "positional").map((token) => token.value),
  };
}

function findCommand({ commands }: Program, joinedNames: string): Command {
  const found = joinedNames.split(",").map((name) => {
    const command = commands.find((candidate) => candidate.name === name);
    if (command) return command;
    const names = commands.map((candidate) => candidate.name);
    throw new UsageError(`unknown command '${name}'${suggestion(name, names)}`);
  });
  const lone = found.length > 1 && found.find((command) => !command.joinable);
  if (lone) throw new UsageError(`'${lone.name}' cannot be joined with other commands`);
  return found[0]!;
}

function lookUp(table: Flags, { name, rawName }: GivenFlag, owner: string): Flag {
  if (Object.hasOwn(table, name)) return table[name]!;
  const names = Object.keys(table).map((long) => `--${long}`);
  throw new UsageError(`${owner} has no flag ${rawName}${suggestion(rawName, names)}`);
}

function readFlags(table: Flags, given: readonly GivenFlag[], owner: string): object {
  const values: Record<string, unknown> = {};
  for (const [name, flag] of Object.entries(table)) {
    values[name] = flag.repeatable ? [] : takesValue(flag) ? flag.default : false;
  }
  for (const one of given) {
    const flag = lookUp(table, one, owner);
    const value = readValue(flag, one);
    if (flag.repeatable) (values[one.name] as unknown[]).push(value);
    else values[one.name] = value;
  }
  for (const [name, flag] of Object.entries(table)) {
    if (flag.required && values[name] === undefined) {
      const spelling = flag.short ? `-${flag.short}` : `--${name}`;
      throw new UsageError(`${owner} needs ${spelling} ${flag.value ?? flag.choices?.join("|")}`);
    }
  }
  return values;
}

function readValue(flag: Flag, { rawName, value, inlineValue }: GivenFlag): string | true {
  if (!takesValue(flag)) {
    if (value !== undefined) throw new UsageError(`${rawName} takes no value`);
    return true;
  }
  // `-o --werror` is a forgotten value, not a file called --werror.
  if (value === undefined || (!inlineValue && /^--?[a-z]/i.test(value))) {
    throw new UsageError(`${rawName} needs a value`);
  }
  // An unset variable in a Makefile gives an empty path.
  if (value === "" && PATHS.includes(flag.value)) throw new UsageError(`${rawName} needs a path`);
  if (flag.choices && !flag.choices.includes(value)) {
    throw new UsageError(`${rawName} is one of ${flag.choices.join(", ")}, not '${value}'`);
  }
  return value;
}

function checkOperands(command: Command, operands: string[]): void {
  const missing = command.operands?.[operands.length];
  if (missing && !missing.startsWith("[")) throw new UsageError(`${command.name} needs ${missing}`);
  for (const [i, operand] of operands.entries()) {
    const wanted = operandAt(command, i);
    if (operand === "" && !wanted?.includes("VALUE")) throw new UsageError("an argument is empty");
    if (wanted === undefined) throw new UsageError(`unexpected argument '${operand}'`);
  }
}

function operandAt({ operands = [] }: Command, index: number): string | undefined {
  return operands[index] ?? operands.find((operand) => operand.endsWith("..."));
}

function suggestion(word: string, names: readonly string[]): string {
  const [nearest] = nearestNames(word, names, 1);
  return nearest === undefined ? "" : ` (did you mean ${nearest}?)`;
}
