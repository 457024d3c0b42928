import { alignColumns } from "@ub/text";
import { type Command, commonFlags, type Flag, type Program } from "./command";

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
  const flags = Object.entries({ ...command.flags, ...commonFlags });
  return paragraphs(
    command.summary,
    ["Usage:", program.name, command.name, ...(command.operands ?? []), "[FLAG]..."].join(" "),
    ...(command.details === undefined ? [] : [command.details]),
    section("Flags", alignColumns(flags.map(([name, flag]) => flagRow(name, flag)))),
    section("Examples", command.examples),
  );
}

function flagRow(name: string, flag: Flag): string[] {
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
