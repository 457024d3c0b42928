export { type BuildConfig, type ParseBuildConfigOptions, parseBuildConfig } from "./config";
export { type BuildStatus, type FindFileStatusesOptions, findFileStatuses } from "./file-status";
export { findSourceLayout, isOlderThan, type SourceLayout, tagsInUse } from "./layout";
export { type BuildPhaseSettingsOptions, buildPhaseSettings, type PhaseSettings } from "./settings";
export type { ReadSource, SourceLine } from "./source";
