import { basename } from "node:path";
import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { openStagedTrace } from "../open-trace";
import { documentPath, outputFlags } from "../result-flags";
import { counterpartOf } from "../trace-counterpart";
import { traceFlags } from "../trace-flags";
import { countFlag, verbosityOf } from "../trace-options";

export const view: Command = defineCommand({
  name: "view",
  summary: "Write one offline HTML page with a summary, a timeline, a flame graph and a table",
  details: "The page has a switch for the tracing overhead; with --overhead it opens without.",
  flags: {
    title: { value: "TEXT", help: "The name that the page shows" },
    "max-calls": { value: "N", help: "Merge the shortest calls past this many (default: 2000000)" },
    ...outputFlags,
    ...traceFlags,
  },
  examples: [
    "proftool view -t trace -o boot.html",
    "proftool view -t trace -m u-boot --stages console.log -o boot.html",
    "proftool view -t trace --from 20ms --to 30ms -o detail.html",
  ],
  async run({ flags, reporter }) {
    const maxCalls = countFlag("--max-calls", flags["max-calls"]);
    const path = await documentPath(flags.output, "trace.html");
    const wants = { wantsMarks: true, wantsSources: true };
    const { trace, ...staged } = await openStagedTrace({ ...flags, ...wants }, reporter);
    const title = flags.title ?? basename(trace.dump.file);
    const { renderPage } = await import("@ub/trace-view");
    const page = await renderPage(trace, {
      title,
      maxCalls,
      counterpart: await counterpartOf(staged),
    });
    if (verbosityOf(flags) >= 2) reporter.report(page.diagnostics);
    await writeOutputs({ path, content: page.html });
  },
});
