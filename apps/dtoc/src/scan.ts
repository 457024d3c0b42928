import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { formatDriverIndex } from "@ub/driver-scan";
import { modelFlags, outputFlag } from "./flags";

export const scan: Command = defineCommand({
  name: "scan",
  summary: "Save the source tree's drivers as an index, for --index",
  flags: { srctree: modelFlags.srctree, "no-cache": modelFlags["no-cache"], ...outputFlag },
  examples: ["dtoc scan --srctree u-boot -o drivers.json"],
  async run({ flags, reporter }) {
    const { scanSource } = await import("./source-tree");
    const { index, diagnostics } = scanSource(flags, true);
    reporter.report(diagnostics);
    await writeOutputs({
      path: flags.output,
      content: formatDriverIndex(index),
      keepUnchanged: true,
    });
  },
});
