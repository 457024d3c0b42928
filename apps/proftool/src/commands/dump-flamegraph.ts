import { buildCallTree } from "@ub/call-tree";
import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { formatFolded } from "@ub/flamegraph";
import { openTrace } from "../open-trace";
import { outputFlags } from "../result-flags";
import { traceFlags } from "../trace-flags";

export const dumpFlamegraph: Command = defineCommand({
  name: "dump-flamegraph",
  summary: "Write folded stacks, the input of flamegraph.pl",
  flags: {
    format: {
      short: "f",
      choices: ["calls", "timing"],
      help: "Each stack's entries or self time in us (default: calls; timing for samples)",
    },
    ...outputFlags,
    ...traceFlags,
  },
  examples: [
    "proftool dump-flamegraph -t trace -m System.map -o trace.fg",
    "proftool dump-flamegraph -t trace -f timing | flamegraph.pl >trace.svg",
  ],
  async run({ flags, reporter }) {
    const tree = buildCallTree(await openTrace(flags, reporter));
    const { output = "-", format = tree.sampling ? "timing" : "calls" } = flags;
    await writeOutputs({ path: output, content: formatFolded(tree, format) });
  },
});
