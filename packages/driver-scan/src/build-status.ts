import { decodeText } from "@ub/text";
import { MAYBE, type Reach, within } from "./branches";
import { preprocess } from "./c/preprocessor";
import type { BuildConfig } from "./config";
import type { SourceLine } from "./driver-index";
import { reachOfFiles } from "./make/kbuild";
import { buildSettings, type Settings } from "./settings";
import type { ReadSource } from "./source";

/** Whether a phase compiles a declaration. If it does not, the line is the one that leaves it out. */
export type BuildStatus =
  | { readonly built: "yes" | "unknown" }
  | (SourceLine & {
      readonly built: "no";
      /** The condition on that line, such as `obj-$(CONFIG_$(PHASE_)MMC)`. */
      readonly condition: string;
      /** Every option to turn on, by its full name. Empty when turning options on cannot help. */
      readonly options: readonly string[];
    });

/** Options of {@link findBuildStatuses}. */
export interface FindBuildStatusesOptions {
  readonly config: BuildConfig;
  /** `spl`, `tpl` or `vpl`. */
  readonly phase: string;
}

/**
 * Says of each driver or uclass whether a phase compiles it, by the Makefiles that lead to its file
 * and the `#if` lines around it. Where several have one name, the build needs only one of them.
 */
export function findBuildStatuses(
  read: ReadSource,
  declarations: readonly SourceLine[],
  options: FindBuildStatusesOptions,
): BuildStatus[] {
  const settings = buildSettings(options);
  const files = declarations.map(({ file }) => file);
  return reachOfFiles(read, settings, files).map((reach, i) =>
    statusOf(within(reach ?? MAYBE, reachOfLine(read, settings, declarations[i]!))),
  );
}

function reachOfLine(read: ReadSource, settings: Settings, { file, line }: SourceLine): Reach {
  const content = read(file);
  let reach = MAYBE;
  if (content === undefined) return reach;
  for (const passage of preprocess({ file, text: decodeText(content) }, settings)) {
    if (passage.line <= line) reach = passage.reach;
  }
  return reach;
}

function statusOf({ reached, obstacles }: Reach): BuildStatus {
  const [first] = obstacles;
  if (!first) return { built: reached ? "yes" : "unknown" };
  const immovable = obstacles.find(({ options }) => options.length === 0);
  const options = [...new Set(obstacles.flatMap((obstacle) => obstacle.options))];
  return { built: "no", ...(immovable ?? { ...first, options }) };
}
