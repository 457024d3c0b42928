import { type Command, defineCommand, writeOutputs } from "@ub/cli";
import { formatSource, type Padding } from "@ub/fdt";
import { inputFlags, loadInput } from "./input";

export const decompile: Command = defineCommand({
  name: "decompile",
  summary: "Print a blob as source that compiles back to the same values",
  details: "Given source, it prints the tree with all its includes and overrides merged.",
  operands: ["IN"],
  flags: {
    output: { short: "o", value: "OUT", default: "-", help: "The source to write; - is stdout" },
    ...inputFlags,
  },
  examples: ["ubfdt decompile board.dtb", "ubfdt decompile board.dts -I include -o merged.dts"],
  async run({ flags, operands: [path], reporter }) {
    const { tree, padding } = await loadInput(path!, flags, reporter);
    const { chunks, diagnostics } = formatSource(tree);
    reporter.report(diagnostics);
    await writeOutputs({ path: flags.output, content: withPadding(chunks, padding) });
  },
});

/** Source cannot hold free space, so a comment tells how to get it back. */
function* withPadding(chunks: Iterable<string>, padding: Padding | undefined): Generator<string> {
  yield* chunks;
  if (!padding) return;
  const flag = padding.align ? `-a ${padding.align}` : `-S ${padding.minSize}`;
  yield `\n/* To keep the blob's free space, compile with ${flag}. */\n`;
}
