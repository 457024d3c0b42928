import { basename } from "node:path";
import { buildCallTree } from "@ub/call-tree";
import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { openTrace } from "../open-trace";
import { documentPath, outputFlags } from "../result-flags";
import { traceFlags } from "../trace-flags";

export const exportTrace: Command = defineCommand({
  name: "export",
  summary: "Write the trace for Perfetto, Chrome, speedscope or pprof",
  details: "Every selected call is written. If that is too much for a viewer, add --min-time.",
  flags: {
    format: {
      short: "f",
      choices: ["chrome", "speedscope", "pprof"],
      required: true,
      help: "The viewer; Perfetto reads chrome",
    },
    ...outputFlags,
    ...traceFlags,
  },
  examples: [
    "proftool export -t trace -f chrome -o boot.json",
    "proftool export -t trace -f pprof -o boot.pprof",
  ],
  async run({ flags, reporter }) {
    const { format, output } = flags;
    const path = format === "pprof" ? await documentPath(output, "trace.pprof") : (output ?? "-");
    const trace = await openTrace(
      { ...flags, wantsSources: format === "pprof", wantsMarks: format === "chrome" },
      reporter,
    );
    const { formatChromeTrace, formatSpeedscope, writePprof } = await import("@ub/trace-export");
    const writers = {
      chrome: () => formatChromeTrace(trace),
      speedscope: () => formatSpeedscope(trace, { title: basename(trace.dump.file) }),
      pprof: () => gzip(writePprof(buildCallTree(trace))),
    };
    await writeOutputs({ path, content: await writers[format]() });
  },
});

async function gzip(chunks: Iterable<Uint8Array>): Promise<Uint8Array> {
  const { gzipSync } = await import("node:zlib");
  return gzipSync(Buffer.concat([...chunks]));
}
