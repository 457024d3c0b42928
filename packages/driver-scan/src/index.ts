export { buildDriverIndex } from "./build-index";
export { type BuildStatus, type FindBuildStatusesOptions, findBuildStatuses } from "./build-status";
export { type BuildConfig, type ParseBuildConfigOptions, parseBuildConfig } from "./config";
export type {
  DataSize,
  Driver,
  DriverAlias,
  DriverIndex,
  MatchEntry,
  SourceLine,
  StructDefinition,
  Uclass,
} from "./driver-index";
export { formatDriverIndex, type ParseDriverIndexOptions, parseDriverIndex } from "./index-json";
export { type FindMemberReadsOptions, findMemberReads, type MemberRead } from "./member-reads";
export type { ReadSource, SourceFile } from "./source";
