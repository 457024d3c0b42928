import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { openTrace } from "../open-trace";
import { outputFlags } from "../result-flags";
import { traceFlags } from "../trace-flags";

export const replay: Command = defineCommand({
  name: "replay",
  summary: "Print the calls in order, indented, with their durations",
  details: "Times count from the first record, as --from and --to do.",
  flags: { ...outputFlags, ...traceFlags },
  examples: [
    "proftool replay -t trace --min-time 1ms",
    "proftool replay -t trace --focus mmc_init --max-depth 3",
  ],
  async run({ flags, reporter }) {
    const { formatReplay } = await import("@ub/trace-export");
    const content = formatReplay(await openTrace({ ...flags, wantsMarks: true }, reporter));
    await writeOutputs({ path: flags.output ?? "-", content });
  },
});
