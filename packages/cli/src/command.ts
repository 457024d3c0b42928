import type { Reporter } from "./reporter";

/** One flag of a command. Its long name is its key in a table of {@link Flags}. */
export interface Flag {
  readonly help: string;
  readonly short?: string;
  /**
   * What help calls the value. A flag with no value and no choices is a switch. A path is called
   * `FILE`, `DIR` or `OUT`, and no output may then replace it.
   */
  readonly value?: string;
  readonly choices?: readonly string[];
  readonly default?: string;
  readonly required?: true;
  readonly repeatable?: true;
}

export type Flags = Readonly<Record<string, Flag>>;

type OneValue<F extends Flag> = F extends { choices: readonly (infer C)[] } ? C : string;

type FlagValue<F extends Flag> = F extends { repeatable: true }
  ? OneValue<F>[]
  : F extends { default: string } | { required: true }
    ? OneValue<F>
    : F extends { value: string } | { choices: readonly string[] }
      ? OneValue<F> | undefined
      : boolean;

/** The parsed values of a table of flags. */
export type FlagValues<F extends Flags> = { readonly [Name in keyof F]: FlagValue<F[Name]> };

/** What a command is given to run with. */
export interface Invocation<F extends Flags> {
  /** The command's name as typed: several names and commas, if they were joined. */
  readonly name: string;
  readonly flags: FlagValues<F>;
  readonly operands: readonly string[];
  readonly reporter: Reporter;
}

export interface Command<F extends Flags = Flags> {
  readonly name: string;
  /** One line, for the list of commands. */
  readonly summary: string;
  /** More for the command's own help. */
  readonly details?: string;
  /**
   * The operands in order: `IN` is required, `[NODE]` is not, and a last `IN...` may be repeated.
   * All but a `NODE`, `PROPERTY`, `VALUE` or words in lower case are paths.
   */
  readonly operands?: readonly string[];
  /** The exit code for bad input, where 1 is taken by an answer, as in `diff`. */
  readonly failureCode?: 2;
  /** Whether the name may be joined by commas with others that are. The first of them runs. */
  readonly joinable?: true;
  readonly flags: F;
  /** Whole command lines. */
  readonly examples: readonly string[];
  run(invocation: Invocation<F>): Promise<void>;
}

export interface Program {
  readonly name: string;
  readonly version: string;
  readonly summary: string;
  /** A flag may precede the command, so a flag name takes a value in all commands or in none. */
  readonly commands: readonly Command[];
  /**
   * Tables of flags that help shows apart, each under its title and in this order. A command's other
   * flags are its everyday ones, and come first.
   */
  readonly groups?: Readonly<Record<string, Flags>>;
}

/** Types a command's `run` from its flags. */
export function defineCommand<const F extends Flags>(command: Command<F>): Command {
  return command as unknown as Command;
}

/** A mistake on the command line. It exits with 2. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

export function takesValue(flag: Flag): boolean {
  return flag.value !== undefined || flag.choices !== undefined;
}

/** The flags that may come before the command's name. */
export function everyFlagOf({ commands }: Program): Flags {
  return Object.assign({}, ...commands.map(({ flags }) => flags), commonFlags);
}

/** The flags that every command has. */
export const commonFlags = {
  diagnostics: { choices: ["text", "json"], default: "text", help: "How to print problems" },
  werror: { help: "Treat warnings as errors" },
  silence: { value: "CODE", repeatable: true, help: "Hide the warnings and notes with this code" },
  help: { short: "h", help: "Show this help" },
  version: { help: "Show the version" },
} as const;
