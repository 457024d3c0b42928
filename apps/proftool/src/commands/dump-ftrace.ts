import { type Command, defineCommand, UsageError, writeOutputs } from "@ub/cli";
import { writeFtrace } from "@ub/ftrace-writer";
import { openTrace } from "../open-trace";
import { documentPath, outputFlags } from "../result-flags";
import { traceFlags } from "../trace-flags";

export const dumpFtrace: Command = defineCommand({
  name: "dump-ftrace",
  summary: "Write trace.dat, for trace-cmd and KernelShark",
  details:
    "function has a record for each entry and exit, with its caller.\nfuncgraph nests the calls and gives their durations.",
  flags: {
    format: {
      short: "f",
      choices: ["function", "funcgraph"],
      default: "function",
      help: "The kind of records",
    },
    "entries-only": { help: "With function, leave the exits out" },
    ...outputFlags,
    ...traceFlags,
  },
  examples: [
    "proftool -m System.map -t trace dump-ftrace -f funcgraph -o trace.dat",
    "proftool -m u-boot -t trace.gz dump-ftrace --focus initr_dm -o trace.dat",
  ],
  async run({ flags, reporter }) {
    const { format, output, "entries-only": entriesOnly } = flags;
    if (entriesOnly && format !== "function")
      throw new UsageError("--entries-only needs -f function");
    const path = await documentPath(output, "trace.dat");
    const trace = await openTrace(flags, reporter);
    const content = writeFtrace(trace, { format, entriesOnly, reuseChunks: true });
    await writeOutputs({ path, content, inBackground: true });
  },
});
