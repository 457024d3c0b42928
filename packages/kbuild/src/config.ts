import { fail } from "@ub/diagnostics";
import { checkShape, decodeText, fileOption, stringArgument, textOrBytesArgument } from "@ub/text";

/** The options that are set, by their full names, each with its value as written: `y`, `"arm"`. */
export type BuildConfig = ReadonlyMap<string, string>;

/** Options of {@link parseBuildConfig}. */
export interface ParseBuildConfigOptions {
  /** The name of the input, for diagnostics. */
  readonly file?: string | undefined;
}

const FIX = "give the .config that `make <board>_defconfig` writes in the build folder";

/** Reads the `.config` of a build. A defconfig is refused, as it leaves out most of what is on. */
export function parseBuildConfig(
  input: Uint8Array | string,
  options: ParseBuildConfigOptions = {},
): BuildConfig {
  const file = fileOption(options);
  const source = file === undefined ? {} : { file };
  const config = new Map<string, string>();
  const lines = decodeText(textOrBytesArgument("input", input)).split("\n");
  for (const [i, text] of lines.entries()) {
    const line = text.trim();
    const [, name, value = "n"] =
      /^(CONFIG_\w+)\s*=\s*("(?:\\.|[^"\\])*"|[^\s#]*)/.exec(line) ??
      /^#\s*(CONFIG_\w+) is not set/.exec(line) ??
      [];
    if (name && (value === "n" || value === "")) config.delete(name);
    else if (name) config.set(name, value);
    else if (line !== "" && !line.startsWith("#")) {
      const place = { ...source, line: i + 1, lineText: text };
      fail({ code: "bad-config", place, message: "expected CONFIG_NAME=value", fix: FIX });
    }
  }
  // Kconfig sets this for every board, and no defconfig does.
  if (!config.has("CONFIG_SYS_ARCH")) {
    const message = "this is not a whole configuration: it has no CONFIG_SYS_ARCH";
    fail({ code: "bad-config", place: source, message, fix: FIX });
  }
  return config;
}

/** The phases before U-Boot proper that a configuration builds, in the order in which they run. */
export function listPhases(config: BuildConfig): ("tpl" | "vpl" | "spl")[] {
  checkConfig(config);
  const phases = ["tpl", "vpl", "spl"] as const;
  return phases.filter((phase) => config.has(`CONFIG_${phase.toUpperCase()}`));
}

/** The text of a string option, without its quotes. Empty if it is not set. */
export function textOption(config: BuildConfig, name: string): string {
  checkConfig(config);
  return config.get(stringArgument("name", name))?.replace(/^"(.*)"$/, "$1") ?? "";
}

export function checkConfig(config: unknown): void {
  checkShape("config", config, "the Map that parseBuildConfig returns", ["get", "has"]);
}
