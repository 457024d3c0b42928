import { type Command, defineCommand, type FlagValues } from "@ub/cli";
import { buildFlags, outputFlag } from "./flags";

const ownFlags = {
  fix: { help: "Print the tags for the board's -u-boot.dtsi, and the options to set" },
  baseline: { value: "FILE", help: "Hide the problems in this file, and fail on any other" },
  "update-baseline": { help: "Write today's problems to the file of --baseline" },
} as const;

export type CheckFlags = FlagValues<typeof ownFlags & typeof outputFlag & typeof buildFlags> & {
  readonly silence?: readonly string[];
};

export const check: Command = defineCommand({
  name: "check",
  summary: "Find what a phase needs and lacks: untagged nodes, and drivers that are not built",
  details: [
    "BUILD is the folder that U-Boot was built in, by default this one. Every phase is checked,",
    "unless -p names one. An error means that a probe or the boot fails; a warning, that something",
    "is skipped or may fail; a note, that a driver is built with no node.",
  ].join("\n"),
  operands: ["[BUILD]"],
  flags: { ...ownFlags, ...outputFlag, ...buildFlags },
  examples: [
    "ubphase check build",
    "ubphase check build --fix >> arch/arm/dts/myboard-u-boot.dtsi",
    "ubphase check build --baseline myboard.baseline.json --update-baseline",
    "ubphase check build --baseline myboard.baseline.json",
    "ubphase check --srctree u-boot --config .config -d myboard.dtb -p spl",
  ],
  async run({ operands: [folder], flags, reporter }) {
    const { runCheck } = await import("./check-run");
    await runCheck(folder, flags, reporter);
  },
});
