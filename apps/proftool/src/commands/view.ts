import { basename } from "node:path";
import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { openTrace } from "../open-trace";
import { documentPath, outputFlags } from "../result-flags";
import { traceFlags } from "../trace-flags";
import { countFlag, verbosityOf } from "../trace-options";

export const view: Command = defineCommand({
  name: "view",
  summary: "Write one offline HTML page with a timeline, a flame graph and a table",
  flags: {
    title: { value: "TEXT", help: "The name that the page shows" },
    "max-calls": { value: "N", help: "Drop the shortest calls past this many (default: 100000)" },
    ...outputFlags,
    ...traceFlags,
  },
  examples: [
    "proftool view -t trace -o boot.html",
    "proftool view -t trace --from 20ms --to 30ms -o detail.html",
  ],
  async run({ flags, reporter }) {
    const maxCalls = countFlag("--max-calls", flags["max-calls"]);
    const path = await documentPath(flags.output, "trace.html");
    const trace = await openTrace(flags, reporter);
    const title = flags.title ?? basename(trace.dump.file);
    const { renderPage } = await import("@ub/trace-export");
    const page = await renderPage(trace, { title, maxCalls });
    if (verbosityOf(flags) >= 2) reporter.report(page.diagnostics);
    await writeOutputs({ path, content: page.html });
  },
});
