import { buildSummary, formatSummary } from "@ub/call-tree";
import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { openTrace } from "../open-trace";
import { outputFlags } from "../result-flags";
import { fileFlags, readingFlags, type TraceFlagValues, traceFlags } from "../trace-flags";
import { countFlag } from "../trace-options";

export const summary: Command = defineCommand({
  name: "summary",
  summary: "Say on one screen where the time goes: stages, initcalls, drivers and waits",
  details: [
    "Each part ends with the command that digs further. The parts overlap,",
    "and one that the trace does not have is left out. Stages come from --stages or the log.",
  ].join("\n"),
  flags: {
    format: { short: "f", choices: ["text", "json"], default: "text", help: "The kind of output" },
    top: { value: "N|all", help: "How many rows in each part (default: 5 as text, else all)" },
    ...outputFlags,
    ...traceFlags,
  },
  examples: [
    "proftool summary -t trace",
    "proftool summary -t trace --stages console.log --overhead auto",
    "proftool summary -t trace --overhead untraced.log -f json",
  ],
  async run({ flags, reporter }) {
    const { format, output = "-" } = flags;
    const inText = format === "text" ? 5 : undefined;
    const top = flags.top === "all" ? undefined : (countFlag("--top", flags.top) ?? inText);
    const result = buildSummary(await openTrace({ ...flags, wantsMarks: true }, reporter), { top });
    const content = formatSummary(result, format, { traceArguments: readingArguments(flags) });
    await writeOutputs({ path: output, content });
  },
});

/** The flags that it takes to read the trace in the same way again. */
function readingArguments(values: TraceFlagValues): string[] {
  const flags: Record<string, { help: string; short?: string; default?: string }> = {
    ...fileFlags,
    ...readingFlags,
  };
  return Object.entries(flags).flatMap(([name, flag]) => {
    const given = [values[name as keyof TraceFlagValues]].flat();
    const option = flag.short ? `-${flag.short}` : `--${name}`;
    return given
      .filter((value) => value && value !== flag.default)
      .flatMap((value) => (typeof value === "string" ? [option, value] : [option]));
  });
}
