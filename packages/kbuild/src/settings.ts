import { PHASE_MARK } from "@ub/conditions";
import { booleanOption, checkOptions, choiceArgument, decodeText, readerArgument } from "@ub/text";
import { type BuildConfig, checkConfig } from "./config";
import { findPhaseMakefile } from "./layout";
import type { ReadSource } from "./source";

/** What is known of the options in one phase of a build. */
export interface PhaseSettings {
  /** What the phase puts before the name of an option, such as `SPL_`. */
  readonly prefix: string;
  /** Gives an option's value by its full name: empty if it is off, `undefined` if not known. */
  readonly option: (name: string) => string | undefined;
}

/** Options of {@link buildPhaseSettings}. */
export interface BuildPhaseSettingsOptions {
  /** `spl`, `tpl` or `vpl`. */
  readonly phase?: string | undefined;
  /** Counts only together with `phase`. Without it, the phase is taken to use of-platdata. */
  readonly config?: BuildConfig | undefined;
  /** Whether devices are instantiated at build time. `config` overrules it. */
  readonly instantiate?: boolean | undefined;
}

/** Up to v2023.01 this lists the options that a board's header may set, unknown to `.config`. */
const HEADER_OPTIONS = "scripts/config_whitelist.txt";

/** The options as the Makefiles and the C of one phase see them, with those that the build adds. */
export function buildPhaseSettings(
  read: ReadSource,
  options: BuildPhaseSettingsOptions = {},
): PhaseSettings {
  read = readerArgument("read", read);
  checkOptions(options);
  const phase = options.phase ? phaseArgument(options.phase) : undefined;
  const instantiate = booleanOption("instantiate", options.instantiate);
  const { config } = options;
  if (config) checkConfig(config);

  const prefix = `${(phase ?? "spl").toUpperCase()}_`;
  const implied = new Map([
    [`CONFIG_${prefix}OF_PLATDATA`, "y"],
    [`CONFIG_${prefix}OF_CONTROL`, "y"],
    [`CONFIG_${prefix}OF_REAL`, ""],
  ]);
  if (instantiate !== undefined) {
    implied.set(`CONFIG_${prefix}OF_PLATDATA_INST`, instantiate ? "y" : "");
  }
  const isSplLayout = findPhaseMakefile(read) === "scripts/Makefile.spl";
  const everyPhase = isSplLayout ? "CONFIG_SPL_BUILD" : "CONFIG_XPL_BUILD";
  const inHeaders = new Set(decodeText(read(HEADER_OPTIONS) ?? "").split("\n"));

  function option(name: string): string | undefined {
    if (name === everyPhase) return "y";
    if (!phase) return implied.get(name);
    if (PHASE_MARK.test(name)) return name === `CONFIG_${prefix}BUILD` ? "y" : "";
    if (!config) return implied.get(name);
    return config.get(name) ?? (inHeaders.has(name) ? undefined : "");
  }
  return { prefix, option };
}

export function phaseArgument(phase: unknown): string {
  return choiceArgument("phase", phase, ["spl", "tpl", "vpl"]);
}
