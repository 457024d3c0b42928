import { type Command, defineCommand, type FlagValues } from "@ub/cli";
import { buildFlags, outputFlag } from "./flags";

const ownFlags = {
  by: {
    choices: ["subsystem", "driver", "node", "file", "symbol"],
    repeatable: true,
    help: "The tables to show, or how to nest the graph (default: the first three)",
  },
  top: { value: "N|all", help: "How many rows in each table (default: 12)" },
  format: {
    short: "f",
    choices: ["table", "json", "svg"],
    help: "svg is a flame graph (default: by the ending of -o, else table)",
  },
  fix: { help: "Print how to drop what could go, for the board's -u-boot.dtsi and defconfig" },
  limit: { value: "BYTES", help: "One more limit on the image, such as 0x8000 or 32K" },
  elf: { value: "FILE", help: "The phase's ELF file; else the build's" },
  addr2line: { value: "PROGRAM", help: "The toolchain's addr2line, for a build with LTO" },
} as const;

export type SizeFlags = FlagValues<typeof ownFlags & typeof outputFlag & typeof buildFlags>;

export const size: Command = defineCommand({
  name: "size",
  summary: "Show what fills a phase, the room left and what could go, or compare two builds",
  details: [
    "BUILD is the folder that U-Boot was built in, by default this one. With AFTER, the two are",
    "compared; either may also be the JSON of an earlier run.",
  ].join("\n"),
  operands: ["[BUILD]", "[AFTER]"],
  flags: { ...ownFlags, ...outputFlag, ...buildFlags },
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
