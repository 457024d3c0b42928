export {
  type ReadSymbolsOptions,
  readSymbols,
  type SourcePlace,
  type SymbolTable,
} from "@ub/symbols";
export type { ByteSource } from "@ub/text";
export { type BuildTraceOptions, buildTrace } from "./build-trace";
export type { DumpFormat } from "./dump/format";
export { type ReadDumpOptions, readDump } from "./dump/open";
export type { Dump, Told } from "./dump/read";
export { type CallCounts, type RecordBatch, readCallCounts, readRecords } from "./dump/records";
export type { DumpList } from "./dump/words";
export { type ListContent, type WriteDumpOptions, writeDump } from "./dump/write";
export { parseDuration } from "./duration";
export { type EventBatch, EventKind, EventOrigin } from "./events/batch";
export type { Repairs } from "./events/repairs";
export { type Wait, waitFinder } from "./events/waits";
export {
  type Coverage,
  type Gap,
  type Shortfall,
  type ToldCounts,
  type TraceEnding,
  UNRECORDED,
} from "./extent/coverage";
export { listShortfalls } from "./extent/describe";
export { coverageSchema, samplingSchema } from "./extent/schema";
export {
  type FunctionRule,
  type ParseFunctionRulesOptions,
  parseFunctionRules,
} from "./filters/config";
export { type FilterTraceOptions, filterTrace } from "./filters/filter";
export { type MarkTraceOptions, markTrace } from "./marks/mark-trace";
export {
  type CalibrateOverheadOptions,
  calibrateOverhead,
  type UntracedBoot,
} from "./overhead/calibrate";
export { estimateOverhead } from "./overhead/estimate";
export { describeOverhead, removeOverhead } from "./overhead/remove";
export { overheadSchema } from "./overhead/schema";
export type { PackedFacts } from "./packed/facts";
export { requireCalls, type Sampling } from "./samples/sampling";
export { buildTraceStats } from "./stats/build";
export { type FormatTraceStatsOptions, formatTraceStats } from "./stats/format";
export { type ParseTraceStatsOptions, parseTraceStats } from "./stats/parse";
export type { BuiltTraceStats, OpenCall, TraceStats } from "./stats/stats";
export { sourceOf } from "./symbols/sources";
export type {
  EventsOptions,
  FunctionCalls,
  Overhead,
  PassSummary,
  Trace,
  TraceMark,
} from "./trace";
