import { type Command, defineCommand } from "@ub/cli";
import { checkFlags } from "./check-flags";
import { buildFlags } from "./flags";

export const check: Command = defineCommand({
  name: "check",
  summary: "Find what a phase needs and lacks: untagged nodes, and drivers that are not built",
  details: [
    "BUILD is the folder that U-Boot was built in, by default this one. Every phase is checked,",
    "unless -p names one. An error means that a probe or the boot fails; a warning, that something",
    "is skipped or may fail; a note, that a driver is built with no node.",
  ].join("\n"),
  operands: ["[BUILD]"],
  flags: { ...checkFlags, ...buildFlags },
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
