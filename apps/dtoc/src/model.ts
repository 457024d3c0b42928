import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { formatModel } from "@ub/dtoc-model";
import { modelFlags, outputFlag } from "./flags";
import { loadModel } from "./load-model";

export const model: Command = defineCommand({
  name: "model",
  summary: "Print the model that the C is made from, as JSON",
  flags: { ...modelFlags, ...outputFlag },
  examples: ["dtoc -d spl/u-boot-spl.dtb -p spl model -o model.json"],
  async run({ flags, reporter }) {
    const { model } = await loadModel(flags, reporter, { allowOldSource: true });
    await writeOutputs({ path: flags.output, content: formatModel(model), keepUnchanged: true });
  },
});
