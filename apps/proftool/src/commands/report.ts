import { buildCallTree, buildReport, formatReport } from "@ub/call-tree";
import { type Command, defineCommand, UsageError, writeOutputs } from "@ub/cli";
import { openTrace } from "../open-trace";
import { outputFlags, rowLimit, tableFlags } from "../result-flags";
import { traceFlags } from "../trace-flags";

export const report: Command = defineCommand({
  name: "report",
  summary: "List each function's calls and time, the heaviest paths, or callers",
  details: [
    "Self time is spent in a function's own code; total time includes all that it calls.",
    "Recursion counts once. With the ELF file as the map, each function has its file and line;",
    "without, functions that share a name are counted together.",
  ].join("\n"),
  flags: {
    ...tableFlags,
    sort: {
      value: "KEY",
      choices: ["self", "total", "calls", "mean", "longest", "name"],
      help: "The order, self by default",
    },
    tree: { help: "Show the heaviest paths" },
    callers: { value: "FUNC", help: "Show who calls this function, up the stack" },
    by: { choices: ["function", "file", "dir"], help: "What has a row (default: function)" },
    ...outputFlags,
    ...traceFlags,
  },
  examples: [
    "proftool report -t trace",
    "proftool report -t trace --tree --top 100",
    "proftool report -t trace --callers udelay",
    "proftool report -t trace -m u-boot --by dir",
    "proftool report -t trace --focus initr_dm --sort calls -f csv -o dm.csv",
  ],
  async run({ flags, reporter }) {
    const { sort, tree: paths, callers, by, format, output = "-" } = flags;
    const asked = { "--tree": paths, "--callers": callers, "--by": by !== "function" && by };
    const [view, other] = Object.entries(asked).flatMap(([flag, value]) => (value ? flag : []));
    if (other) throw new UsageError(`${view} and ${other} are different reports, so give one`);
    const isTree = paths || callers !== undefined;
    if (isTree && sort !== undefined && sort !== "total") {
      throw new UsageError(`${view} is always in order of total time, so leave out --sort`);
    }
    const top = rowLimit(flags, isTree ? 40 : 20);
    const tree = buildCallTree(await openTrace({ ...flags, wantsSources: true }, reporter));
    const content = formatReport(buildReport(tree, { sort, top, paths, callers, by }), format);
    await writeOutputs({ path: output, content });
  },
});
