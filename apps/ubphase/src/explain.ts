import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { buildFlags, outputFlag } from "./flags";

export const explain: Command = defineCommand({
  name: "explain",
  summary: "Show a phase's devices with their drivers and suppliers, or why a node is in or out",
  details: [
    "BUILD is the folder that U-Boot was built in, by default this one. NODE is a path, an alias, a",
    "label or a node's name. A single argument is BUILD if it is a folder with a .config.",
  ].join("\n"),
  operands: ["[BUILD|NODE]", "[NODE]"],
  flags: { ...outputFlag, ...buildFlags },
  examples: [
    "ubphase explain build",
    "ubphase explain build /soc/serial@10010000",
    "ubphase explain sdmmc -p spl",
  ],
  async run({ operands, flags, reporter }) {
    const { explainBuild } = await import("./explain-run");
    await writeOutputs({
      path: flags.output,
      content: await explainBuild(operands, flags, reporter),
    });
  },
});
