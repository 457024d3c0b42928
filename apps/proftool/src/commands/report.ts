import { buildCallTree, buildReport, formatReport } from "@ub/call-tree";
import { type Command, defineCommand, UsageError, writeOutputs } from "@ub/cli";
import { openTrace } from "../open-trace";
import { outputFlags, rowLimit, tableFlags } from "../result-flags";
import { traceFlags } from "../trace-flags";

export const report: Command = defineCommand({
  name: "report",
  summary: "List each function's calls and time, or the heaviest paths",
  details: [
    "Self time is spent in a function's own code; total time includes all that it calls.",
    "Recursion counts once, and functions that share a name are counted together.",
  ].join("\n"),
  flags: {
    ...tableFlags,
    sort: {
      value: "KEY",
      choices: ["self", "total", "calls", "mean", "longest", "name"],
      help: "The order, self by default",
    },
    tree: { help: "Show the heaviest paths" },
    ...outputFlags,
    ...traceFlags,
  },
  examples: [
    "proftool report -t trace",
    "proftool report -t trace --tree --top 100",
    "proftool report -t trace --focus initr_dm --sort calls -f csv -o dm.csv",
  ],
  async run({ flags, reporter }) {
    const { sort, tree: paths, format, output = "-" } = flags;
    if (paths && sort !== undefined && sort !== "total") {
      throw new UsageError("--tree is always in order of total time, so leave out --sort");
    }
    const top = rowLimit(flags, paths ? 40 : 20);
    const tree = buildCallTree(await openTrace(flags, reporter));
    const content = formatReport(buildReport(tree, { sort, top, paths }), format);
    await writeOutputs({ path: output, content });
  },
});
