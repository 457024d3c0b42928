import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { filterTree, findIgnoredTags } from "@ub/fdt";
import { inputFlags, loadInput } from "./input";
import { paddingFlags, readPadding, writePadded } from "./padding";

export const filter: Command = defineCommand({
  name: "filter",
  summary: "Trim a tree to the nodes that a boot phase needs",
  details:
    "It keeps the nodes tagged bootph-* for the phase with their parents, /chosen, /config and\n" +
    "the aliases of kept nodes, and drops the tags. IN is a blob or source.",
  operands: ["IN"],
  flags: {
    phase: { short: "p", choices: ["spl", "tpl", "vpl"], required: true, help: "The boot phase" },
    tags: {
      choices: ["new", "old", "both"],
      default: "new",
      help: "The tags that count: bootph-*, the u-boot,dm-* of v2023.04 and before, or both",
    },
    "bare-parents": { help: "Empty untagged parents, as before v2024.04; --tags old always does" },
    "remove-prop": {
      value: "NAME",
      repeatable: true,
      help: "Drop this property, or each in a list with spaces",
    },
    output: { short: "o", value: "OUT", required: true, help: "The blob to write; - is stdout" },
    ...paddingFlags,
    pad: { value: "BYTES", help: paddingFlags.pad.help },
    ...inputFlags,
  },
  examples: [
    "ubfdt filter board.dtb --phase spl --remove-prop pinctrl-0 -o spl.dtb",
    "ubfdt filter v2022.dtb --phase spl --tags old -o spl.dtb",
    "ubfdt filter board.dts --phase tpl -o - | ubfdt decompile -",
  ],
  async run({ flags, operands: [path], reporter }) {
    const padding = readPadding(flags);
    const { tree } = await loadInput(path!, flags, reporter);
    const options = {
      phase: flags.phase,
      tags: flags.tags,
      bareParents: flags["bare-parents"] || undefined,
      removeProps: flags["remove-prop"],
    };
    reporter.report(findIgnoredTags(tree, options));
    const content = writePadded(filterTree(tree, options), padding, reporter);
    await writeOutputs({ path: flags.output, content });
  },
});
