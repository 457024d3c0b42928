import { MAYBE, type Reach, reachOfVerdict, verdictOf, within } from "@ub/conditions";
import {
  type BuildConfig,
  type BuildStatus,
  buildPhaseSettings,
  findFileStatuses,
  type PhaseSettings,
  type ReadSource,
  type SourceLine,
} from "@ub/kbuild";
import { checkShape, decodeText, readerArgument, refuseArgument } from "@ub/text";
import { preprocess } from "./c/preprocessor";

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
  read = readerArgument("read", read);
  if (!Array.isArray(declarations)) refuseArgument("declarations", "an array", declarations);
  for (const one of declarations) {
    checkShape("each of declarations", one, "{ file, line }", ["file", "line"]);
  }
  const files = declarations.map(({ file }) => file);
  const ofFiles = findFileStatuses(read, files, options);
  const settings = buildPhaseSettings(read, options);
  return ofFiles.map((status, i) =>
    verdictOf(within(reachOfVerdict(status), reachOfLine(read, settings, declarations[i]!))),
  );
}

function reachOfLine(read: ReadSource, settings: PhaseSettings, { file, line }: SourceLine): Reach {
  const content = read(file);
  let reach = MAYBE;
  if (content === undefined) return reach;
  for (const passage of preprocess({ file, text: decodeText(content) }, settings)) {
    if (passage.line <= line) reach = passage.reach;
  }
  return reach;
}
