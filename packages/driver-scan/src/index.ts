export { buildDriverIndex } from "./build-index";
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
export type { ReadSource, SourceFile } from "./source";
