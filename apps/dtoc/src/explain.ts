import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { formatDevices } from "@ub/dtoc-model";
import { modelFlags, outputFlag } from "./flags";
import { loadModel } from "./load-model";

export const explain: Command = defineCommand({
  name: "explain",
  summary: "Show the devices as a tree, with their drivers, numbers and members",
  details: "NODE is a path, a node's name or a device's C name; what is at or below it is shown.",
  operands: ["[NODE]"],
  flags: { ...modelFlags, ...outputFlag },
  examples: [
    "dtoc -d spl/u-boot-spl.dtb -p spl explain",
    "dtoc -d spl/u-boot-spl.dtb -p spl explain /soc/serial@1000",
  ],
  async run({ flags, operands: [node], reporter }) {
    const { model } = await loadModel(flags, reporter, { allowOldSource: true });
    await writeOutputs({ path: flags.output, content: formatDevices(model, { node }) });
  },
});
