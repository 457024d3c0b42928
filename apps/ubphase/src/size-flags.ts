import type { FlagValues } from "@ub/cli";
import type { buildFlags, outputFlag } from "./flags";

export const sizeFlags = {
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

export type SizeFlags = FlagValues<typeof sizeFlags & typeof outputFlag & typeof buildFlags>;
