import { type Command, defineCommand, parseInput, refuseSharedPipe, UsageError } from "@ub/cli";
import { type BuildConfig, parseBuildConfig } from "@ub/kbuild";
import { modelFlags } from "./flags";
import { loadModel, namedInputs } from "./load-model";

export const check: Command = defineCommand({
  name: "check",
  summary: "Find what the compiler or the linker would refuse, and write nothing",
  details: [
    "Besides the problems that every command finds, it finds a driver that reads a member which the",
    "tree does not generate and, with --config, a driver or uclass that the phase does not build.",
    "--config also stands in for -i, --remove-prop and --tags, where the configuration sets them.",
  ].join("\n"),
  flags: {
    ...modelFlags,
    config: { value: "FILE", help: "The build's .config, to tell what the phase compiles" },
  },
  examples: [
    "dtoc -d spl/u-boot-spl.dtb -p spl check --config .config",
    "dtoc -d dts/dt.dtb --filter -p tpl check --config .config --diagnostics json",
  ],
  async run({ flags, reporter }) {
    if (flags.config !== undefined && !flags.phase) {
      throw new UsageError("--config needs the phase: give -p");
    }
    refuseSharedPipe([...namedInputs(flags), flags.config]);
    const config = readConfig(flags.config);
    const removed = (flags.filter && config?.get("CONFIG_OF_SPL_REMOVE_PROPS")) || [];
    const instantiates = config?.has(`CONFIG_${flags.phase?.toUpperCase()}_OF_PLATDATA_INST`);
    const { model, index, wholeTree } = await loadModel(
      {
        ...flags,
        instantiate: flags.instantiate || instantiates === true,
        "remove-prop": flags["remove-prop"].concat(removed),
      },
      reporter,
      { config },
    );
    const { openSource } = await import("./source-tree");
    const { checkDrivers } = await import("./check-drivers");
    reporter.report(checkDrivers(model, index, openSource(flags), { config, wholeTree }));
  },
});

function readConfig(path: string | undefined): BuildConfig | undefined {
  return path === undefined ? path : parseInput(path, "text", parseBuildConfig);
}
