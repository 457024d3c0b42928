import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { buildTraceStats, formatTraceStats } from "@ub/trace-format";
import { openTrace } from "../open-trace";
import { outputFlags } from "../result-flags";
import { traceFlags } from "../trace-flags";
import { countFlag } from "../trace-options";

export const stats: Command = defineCommand({
  name: "stats",
  summary: "Say what a trace holds, and what had to be repaired",
  details: "Filters change the calls, depth and functions, but not the facts of the dump.",
  flags: {
    format: { short: "f", choices: ["text", "json"], default: "text", help: "The kind of output" },
    top: { value: "N|all", default: "20", help: "How many rows of the function list text shows" },
    ...outputFlags,
    ...traceFlags,
  },
  examples: ["proftool -m System.map -t trace stats", "proftool -t trace stats -f json"],
  async run({ flags, reporter }) {
    const top = flags.top === "all" ? undefined : countFlag("--top", flags.top);
    const facts = buildTraceStats(await openTrace(flags, reporter)).stats;
    const content =
      flags.format === "json"
        ? `${JSON.stringify(facts, null, 2)}\n`
        : formatTraceStats(facts, { top });
    await writeOutputs({ path: flags.output ?? "-", content });
  },
});
