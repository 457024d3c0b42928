import { type Command, defineCommand, inputName, refuseSharedPipe, writeOutputs } from "@ub/cli";
import { diffTrees, formatDifferences } from "@ub/fdt";
import { escapeControls } from "@ub/text";
import { inputFlags, loadInput } from "./input";

export const diff: Command = defineCommand({
  name: "diff",
  summary: "Compare two trees by meaning",
  details:
    "Order and the numbers of phandles do not count, and a reference shows as its target's path.\n" +
    "It exits with 0 if the trees are the same, 1 if they differ, and 2 if it cannot tell.",
  operands: ["OLD", "NEW"],
  failureCode: 2,
  flags: {
    ignore: {
      value: "NAME",
      repeatable: true,
      help: "Pass over this property, or the node with this full path",
    },
    strict: { help: "Compare as numbers the cells that are not known to be phandles" },
    brief: { short: "q", help: "Say only whether they differ" },
    json: { help: "Print JSON" },
    ...inputFlags,
  },
  examples: [
    "ubfdt diff old.dtb new.dtb",
    "ubfdt diff board.dtb /proc/device-tree --ignore /__symbols__",
  ],
  async run({ flags, operands, reporter }) {
    refuseSharedPipe(operands);
    const before = await loadInput(operands[0]!, flags, reporter);
    const after = await loadInput(operands[1]!, flags, reporter);
    const { differences, diagnostics } = diffTrees(before.tree, after.tree, flags);
    reporter.report(diagnostics);
    const [old, now] = operands.map((path) => escapeControls(inputName(path)));
    if (flags.json) {
      const content = `${JSON.stringify({ version: 1, differences }, null, 2)}\n`;
      await writeOutputs({ path: "-", content });
    } else if (differences.length > 0) {
      const content = flags.brief
        ? `Trees ${old} and ${now} differ\n`
        : [`--- ${old}\n+++ ${now}\n`, ...formatDifferences(differences)];
      await writeOutputs({ path: "-", content });
    }
    process.exitCode = differences.length > 0 ? 1 : 0;
  },
});
