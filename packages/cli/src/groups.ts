import { type Command, commonFlags, type Flag, type Flags, type Program } from "./command";

export type NamedFlag = readonly [name: string, flag: Flag];

export interface FlagGroup {
  readonly title: string;
  readonly flags: readonly NamedFlag[];
}

/** Some flags of a table, as one of a program's `groups`. */
export function pickFlags<F extends Flags>(table: F, ...names: (keyof F & string)[]): Flags {
  return Object.fromEntries(names.map((name) => [name, table[name]!]));
}

/**
 * All of a command's flags, as help shows them. A flag is in the first group that holds that very
 * flag, and not just one of its name. Those in none lead, the required ones first.
 */
export function groupFlags(program: Program, command: Command): FlagGroup[] {
  const left = new Map(Object.entries<Flag>({ ...command.flags, ...commonFlags }));
  const tables: Record<string, Flags> = { ...program.groups, "Problems and help": commonFlags };
  const groups = Object.entries(tables).map(([title, table]) => ({
    title,
    flags: Object.entries(table).filter(
      ([name, flag]) => left.get(name) === flag && left.delete(name),
    ),
  }));
  const everyday = [...left].sort(([, a], [, b]) => Number(!a.required) - Number(!b.required));
  return [{ title: "Flags", flags: everyday }, ...groups].filter(({ flags }) => flags.length > 0);
}
