import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { filterTree, writeBlob } from "@ub/fdt";
import { inputFlags, loadInput } from "./input";

export const filter: Command = defineCommand({
  name: "filter",
  summary: "Trim a tree to the nodes that a boot phase needs",
  details:
    "It keeps the nodes tagged bootph-* for the phase with their parents, /chosen, /config and\n" +
    "the aliases of kept nodes, and drops the tags. IN is a blob or source.",
  operands: ["IN"],
  flags: {
    phase: { short: "p", choices: ["spl", "tpl", "vpl"], required: true, help: "The boot phase" },
    "remove-prop": {
      value: "NAME",
      repeatable: true,
      help: "Drop this property, or each in a list with spaces",
    },
    output: { short: "o", value: "OUT", required: true, help: "The blob to write; - is stdout" },
    ...inputFlags,
  },
  examples: [
    "ubfdt filter board.dtb --phase spl --remove-prop pinctrl-0 -o spl.dtb",
    "ubfdt filter board.dts --phase tpl -o - | ubfdt decompile -",
  ],
  async run({ flags, operands: [path], reporter }) {
    const tree = await loadInput(path!, flags, reporter);
    // CONFIG_OF_SPL_REMOVE_PROPS is one string of names, which keeps its quotes in a .config file.
    const removeProps = flags["remove-prop"].flatMap((names) => names.split(/[\s"]+/));
    const content = writeBlob(filterTree(tree, { phase: flags.phase, removeProps }));
    await writeOutputs({ path: flags.output, content });
  },
});
