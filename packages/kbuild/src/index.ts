export {
  type BuildConfig,
  listPhases,
  type ParseBuildConfigOptions,
  parseBuildConfig,
  textOption,
} from "./config";
export {
  type BuildStatus,
  type FindFileStatusesOptions,
  findBuiltObjects,
  findFileStatuses,
} from "./file-status";
export { findSourceLayout, isOlderThan, type SourceLayout, tagsInUse } from "./layout";
export { type BuildPhaseSettingsOptions, buildPhaseSettings, type PhaseSettings } from "./settings";
export type { ReadSource, SourceLine } from "./source";
