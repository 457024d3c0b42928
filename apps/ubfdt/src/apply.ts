import { type Command, defineCommand, inputName, refuseSharedPipe, writeOutputs } from "@ub/cli";
import { applyOverlay } from "@ub/fdt";
import { inputFlags, loadInput } from "./input";
import { paddingFlags, readPadding, writePadded } from "./padding";

export const apply: Command = defineCommand({
  name: "apply",
  summary: "Apply overlays to a tree, in order, as fdtoverlay does",
  details:
    "Each input is a blob or source; source is compiled as with -@. A base that has free space\n" +
    "keeps its size, unless -p, -S or -a is given.",
  operands: ["BASE", "OVERLAY..."],
  flags: {
    output: { short: "o", value: "OUT", required: true, help: "The blob to write; - is stdout" },
    ...paddingFlags,
    ...inputFlags,
    symbols: { short: "@", help: "Accepted, and always on" },
  },
  examples: [
    "ubfdt apply board.dtb camera.dtbo display.dtbo -o merged.dtb",
    "ubfdt apply board.dts camera.dtso -I include -o merged.dtb",
  ],
  async run({ flags, operands, reporter }) {
    const wanted = readPadding(flags);
    refuseSharedPipe(operands);
    const load = (path: string) => loadInput(path, { ...flags, symbols: true }, reporter);
    const base = await load(operands[0]!);
    let { tree } = base;
    for (const path of operands.slice(1)) {
      const applied = applyOverlay(tree, (await load(path)).tree, { file: inputName(path) });
      reporter.report(applied.diagnostics);
      tree = applied.tree;
    }
    const content = writePadded(tree, wanted ?? base.padding, reporter);
    await writeOutputs({ path: flags.output, content });
  },
});
