import { join } from "node:path";
import { type Command, defineCommand, guardInputs, writeOutputs } from "@ub/cli";
import { formatDriverIndex } from "@ub/driver-scan";
import { modelFlags, outputFlag } from "./flags";

export const scan: Command = defineCommand({
  name: "scan",
  summary: "Save the source tree's drivers as an index, for --index",
  flags: {
    srctree: modelFlags.srctree,
    "no-cache": modelFlags["no-cache"],
    "all-structs": { help: "List the dtd_ structs that the source names too, for --all-structs" },
    ...outputFlag,
  },
  examples: ["dtoc scan --srctree u-boot -o drivers.json"],
  async run({ flags, reporter }) {
    const { scanSource } = await import("./source-tree");
    const { index, diagnostics, srctree } = scanSource(flags, true);
    reporter.report(diagnostics);
    // These may be outside the guarded folder, through a link, or be what stdout appends to.
    const { drivers, aliases, uclasses, structs = [], dtdStructs = [] } = index;
    guardInputs(
      [
        ...[drivers, aliases, uclasses, structs].flat().map(({ file }) => file),
        ...dtdStructs.flatMap(({ files }) => files),
      ].map((file) => join(srctree, file)),
    );
    await writeOutputs({
      path: flags.output,
      content: formatDriverIndex(index),
      keepUnchanged: true,
    });
  },
});
