import { type FlagValues, isStdoutTerminal, UsageError } from "@ub/cli";
import { countFlag } from "./trace-options";

/** The flag that says where a result goes. */
export const outputFlags = {
  output: { short: "o", value: "FILE", help: "Where to write, in place of stdout" },
} as const;

/** The flags of a command that prints figures. */
export const tableFlags = {
  format: { short: "f", choices: ["table", "csv", "json"], default: "table", help: "The form" },
  top: { value: "N|all", help: "How many rows (default: a screenful in a table, else all)" },
} as const;

export function rowLimit(
  flags: FlagValues<typeof tableFlags>,
  inTable: number,
): number | undefined {
  if (flags.top === "all") return undefined;
  return countFlag("--top", flags.top) ?? (flags.format === "table" ? inTable : undefined);
}

/** Where to write a result that is of no use on a terminal. */
export async function documentPath(output: string | undefined, example: string): Promise<string> {
  if (output !== undefined) return output;
  if (!isStdoutTerminal()) return "-";
  throw new UsageError(`the result is not for a terminal: add -o ${example}`);
}
