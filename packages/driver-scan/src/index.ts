export {
  type BuildConfig,
  type BuildStatus,
  type ParseBuildConfigOptions,
  parseBuildConfig,
  type ReadSource,
  type SourceLine,
} from "@ub/kbuild";
export { type BuildDriverIndexOptions, buildDriverIndex } from "./build-index";
export { type FindBuildStatusesOptions, findBuildStatuses } from "./build-status";
export { type CompiledCode, findCompiledCode } from "./compiled-code";
export type {
  DataSize,
  Driver,
  DriverAlias,
  DriverIndex,
  DtdMember,
  DtdStruct,
  MatchEntry,
  MemberShape,
  StructDefinition,
  Uclass,
} from "./driver-index";
export { formatDriverIndex, type ParseDriverIndexOptions, parseDriverIndex } from "./index-json";
export { type FindMemberReadsOptions, findMemberReads, type MemberRead } from "./member-reads";
export type { SourceFile } from "./source";
