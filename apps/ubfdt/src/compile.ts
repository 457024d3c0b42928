import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { inputFlags, loadInput } from "./input";
import { paddingFlags, parseNumber, readPadding, writePadded } from "./padding";

export const compile: Command = defineCommand({
  name: "compile",
  summary: "Compile devicetree source to a blob",
  details: "Source with #include or #define goes through the C preprocessor first.",
  operands: ["IN"],
  flags: {
    output: { short: "o", value: "OUT", required: true, help: "The blob to write; - is stdout" },
    "boot-cpu": { short: "b", value: "ID", help: "The boot CPU; else the first under /cpus" },
    ...paddingFlags,
    "keep-padding": { help: "Keep the size of a blob that has free space" },
    ...inputFlags,
  },
  examples: [
    "ubfdt compile board.dts -I include -o board.dtb",
    "ubfdt compile -@ camera.dtso -o camera.dtbo",
    "ubfdt compile board.dtb -p 0x1000 -a 8 -o padded.dtb",
  ],
  async run({ flags, operands: [path], reporter }) {
    const cpu = flags["boot-cpu"];
    const bootCpu = cpu === undefined ? undefined : parseNumber("the boot CPU", cpu);
    const wanted = readPadding(flags);
    const { tree, padding } = await loadInput(path!, flags, reporter);
    const content = writePadded(
      { ...tree, bootCpu: bootCpu ?? tree.bootCpu },
      wanted ?? (flags["keep-padding"] ? padding : undefined),
      reporter,
    );
    await writeOutputs({ path: flags.output, content });
  },
});
