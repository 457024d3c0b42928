import { type Command, defineCommand, UsageError, writeOutputs } from "@ub/cli";
import { writeBlob } from "@ub/fdt";
import { inputFlags, loadInput } from "./input";

export const compile: Command = defineCommand({
  name: "compile",
  summary: "Compile devicetree source to a blob",
  details: "Source with #include or #define goes through the C preprocessor first.",
  operands: ["IN"],
  flags: {
    output: { short: "o", value: "OUT", required: true, help: "The blob to write; - is stdout" },
    "boot-cpu": { short: "b", value: "ID", help: "The boot CPU; else the first under /cpus" },
    ...inputFlags,
  },
  examples: [
    "ubfdt compile board.dts -I include -o board.dtb",
    "ubfdt compile -@ camera.dtso -o camera.dtbo",
  ],
  async run({ flags, operands: [path], reporter }) {
    const bootCpu = flags["boot-cpu"] === undefined ? undefined : parseCpu(flags["boot-cpu"]);
    const tree = await loadInput(path!, flags, reporter);
    const content = writeBlob({ ...tree, bootCpu: bootCpu ?? tree.bootCpu });
    await writeOutputs({ path: flags.output, content });
  },
});

function parseCpu(text: string): number {
  if (/^(0|[1-9]\d*|0x[\da-f]+)$/i.test(text) && Number(text) <= 0xffffffff) return Number(text);
  throw new UsageError(`the boot CPU is a 32-bit number, such as 0 or 0xf00, not '${text}'`);
}
