import { alignColumns } from "@ub/text";
import type { Command, Program } from "./command";
import { groupFlags, type NamedFlag } from "./groups";

export function programHelp({ name, summary, commands }: Program): string {
  const examples = commands.flatMap((command) => command.examples.slice(0, 1));
  return paragraphs(
    summary,
    `Usage: ${name} COMMAND [FLAG]...`,
    section("Commands", alignColumns(commands.map((command) => [command.name, command.summary]))),
    section("Examples", examples),
    `Flags go before or after the command. '${name} COMMAND --help' lists them.`,
  );
}

export function commandHelp(program: Program, command: Command): string {
  const groups = groupFlags(program, command);
  // The columns are aligned across all the groups.
  const rows = alignColumns(groups.flatMap(({ flags }) => flags.map(flagRow)));
  return paragraphs(
    command.summary,
    ["Usage:", program.name, command.name, ...(command.operands ?? []), "[FLAG]..."].join(" "),
    ...(command.details === undefined ? [] : [command.details]),
    ...groups.map(({ title, flags }) => section(title, rows.splice(0, flags.length))),
    section("Examples", command.examples),
  );
}

function flagRow([name, flag]: NamedFlag): string[] {
  const short = flag.short ? `-${flag.short}, ` : "    ";
  const remarks = [
    flag.value && flag.choices?.join(", "),
    flag.required && "required",
    flag.repeatable && "repeatable",
    flag.default !== undefined && `default: ${flag.default}`,
  ].filter(Boolean);
  return [
    `${short}--${name} ${flag.value ?? flag.choices?.join("|") ?? ""}`,
    remarks.length > 0 ? `${flag.help} (${remarks.join("; ")})` : flag.help,
  ];
}

function section(title: string, lines: readonly string[]): string {
  return [`${title}:`, ...lines.map((line) => `  ${line}`)].join("\n");
}

function paragraphs(...texts: string[]): string {
  return `${texts.join("\n\n")}\n`;
}
