import { checkOptions, decodeText, readerArgument, refuseArgument, stringArgument } from "@ub/text";
import { type BuildConfig, checkConfig } from "./config";
import type { ReadSource } from "./source";

/** What differs between versions of U-Boot's source. What a tree does not say is left out. */
export interface SourceLayout {
  /** From the top Makefile, such as `2024.01` or `2026.10-rc2`. */
  readonly version?: string;
  /**
   * The Makefile that builds a phase. With `Makefile.spl`, up to v2024.10, the phase's prefix is
   * `$(SPL_TPL_)` and `CONFIG_SPL_BUILD` is set in every phase. With `Makefile.xpl` these are
   * `$(PHASE_)` and `CONFIG_XPL_BUILD`.
   */
  readonly phaseMakefile?: "scripts/Makefile.spl" | "scripts/Makefile.xpl";
  /**
   * The tags that keep a node in a phase: `old` is `u-boot,dm-*` and `new` is `bootph-*`.
   * `migrating` is the new ones, and the old too with `CONFIG_OF_TAG_MIGRATE`.
   */
  readonly tags?: "old" | "migrating" | "new";
  /** Whether a node that is kept only as a parent loses its properties, as up to v2024.01. */
  readonly bareParents?: boolean;
  /** Set if C files start by including `common.h`, as up to v2024.07. */
  readonly commonHeader?: true;
}

type Trimming = Pick<SourceLayout, "tags" | "bareParents">;

const PHASE_MAKEFILES = ["scripts/Makefile.xpl", "scripts/Makefile.spl"] as const;
/** Where the rule that trims a devicetree is, and where it was in 2017. */
const TRIM_MAKEFILES = ["scripts/Makefile.lib", "dts/Makefile", "scripts/Makefile.spl"];
/** The version is in the first lines of a long file. */
const HEAD_LENGTH = 4096;

/**
 * Finds which U-Boot a source tree is. Vendors carry changes from one release to another, so each
 * fact is taken from the files that decide it, and from the version only if they are not there.
 */
export function findSourceLayout(read: ReadSource): SourceLayout {
  read = readerArgument("read", read);
  const version = findVersion(read);
  const phaseMakefile = findPhaseMakefile(read);
  return {
    ...(version && { version }),
    ...(phaseMakefile && { phaseMakefile }),
    ...(findTrimming(read) ?? (version && trimmingOfRelease({ version }))),
    ...(read("include/common.h") !== undefined && { commonHeader: true }),
  };
}

/** Whether a tree is known to be from before a release such as `2021.07`, and its candidates. */
export function isOlderThan(layout: SourceLayout, release: string): boolean {
  checkLayout(layout);
  const wanted = /^v?(\d{4}\.\d\d)$/.exec(stringArgument("release", release))?.[1];
  if (!wanted) refuseArgument("release", 'a year and a month, such as "2021.07"', release);
  return layout.version !== undefined && layout.version < wanted;
}

/**
 * The tags that a build of this tree honours, for `filterTree` of `@ub/fdt`. Without a
 * configuration, `CONFIG_OF_TAG_MIGRATE` counts as on, which is its default.
 */
export function tagsInUse(
  layout: SourceLayout,
  config?: BuildConfig,
): "old" | "new" | "both" | undefined {
  checkLayout(layout);
  if (config !== undefined) checkConfig(config);
  if (layout.tags !== "migrating") return layout.tags;
  return !config || config.has("CONFIG_OF_TAG_MIGRATE") ? "both" : "new";
}

export function findPhaseMakefile(read: ReadSource): SourceLayout["phaseMakefile"] {
  return PHASE_MAKEFILES.find((file) => read(file) !== undefined);
}

function checkLayout(layout: SourceLayout): void {
  checkOptions(layout, "layout");
  if (layout.version !== undefined) stringArgument("layout.version", layout.version);
}

function findVersion(read: ReadSource): string | undefined {
  const head = decodeText(read("Makefile")?.slice(0, HEAD_LENGTH) ?? "");
  const [year = "", month = "", patch, extra = ""] = [
    /^VERSION[ \t]*:?=[ \t]*(\d{4})\b/m,
    /^PATCHLEVEL[ \t]*:?=[ \t]*(\d\d?)\b/m,
    /^SUBLEVEL[ \t]*:?=[ \t]*(\d+)/m,
    /^EXTRAVERSION[ \t]*:?=[ \t]*([-+.][\w.+-]*)/m,
  ].map((pattern) => pattern.exec(head)?.[1]);
  if (!year || !month) return undefined;
  return `${year}.${month.padStart(2, "0")}${patch ? `.${patch}` : ""}${extra}`;
}

/** The build trims with fdtgrep, whose `-b` names a tag and whose `-u` tags the parents too. */
function findTrimming(read: ReadSource): Trimming | undefined {
  for (const file of TRIM_MAKEFILES) {
    const text = decodeText(read(file) ?? "");
    const [hasOld, hasNew] = [text.includes("-b u-boot,dm-"), text.includes("-b bootph-")];
    if (!hasOld && !hasNew) continue;
    const tags = hasOld && hasNew ? "migrating" : hasOld ? "old" : "new";
    return { tags, bareParents: !/\/fdtgrep .* -u /.test(text) };
  }
  return undefined;
}

function trimmingOfRelease(layout: SourceLayout): Trimming {
  const isBefore = (release: string) => isOlderThan(layout, release);
  const tags = isBefore("2023.07") ? "old" : isBefore("2026.01") ? "migrating" : "new";
  return { tags, bareParents: isBefore("2024.04") };
}
