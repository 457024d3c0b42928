import { type Command, defineCommand } from "@ub/cli";
import { buildFlags, outputFlag } from "./flags";
import { sizeFlags } from "./size-flags";

export const size: Command = defineCommand({
  name: "size",
  summary: "Show what fills a phase, the room left and what could go, or compare two builds",
  details: [
    "BUILD is the folder that U-Boot was built in, by default this one. With AFTER, the two are",
    "compared; either may also be the JSON of an earlier run.",
  ].join("\n"),
  operands: ["[BUILD]", "[AFTER]"],
  flags: { ...sizeFlags, ...outputFlag, ...buildFlags },
  examples: [
    "ubphase size build",
    "ubphase size build -p spl --by symbol --top 30",
    "ubphase size build -o size.svg",
    "ubphase size build --fix",
    "ubphase size old-build new-build",
  ],
  async run({ operands, flags, reporter }) {
    const { runSize } = await import("./size-run");
    await runSize(operands, flags, reporter);
  },
});
