export type { Change, FunctionChange } from "./change";
export {
  type BuildDiffOptions,
  buildDiff,
  type Diff,
  type DiffOrder,
} from "./diff";
export type { Doubt } from "./doubts";
export { formatDiff } from "./format-diff";
export { formatReport } from "./format-report";
export { type CheckGrowthOptions, checkGrowth, type GrowthLimit } from "./growth";
export type { Noise } from "./noise";
export {
  type ParseDiffOptions,
  type ParseReportOptions,
  parseDiff,
  parseReport,
} from "./parse-json";
export type { PathFigures } from "./paths";
export {
  type BuildReportOptions,
  buildReport,
  type FunctionFigures,
  type Report,
  type ReportOrder,
} from "./report";
export type { ReportGroup, RowLabel } from "./rows";
export { type BuildSummaryOptions, buildSummary } from "./summary/build";
export { type FormatSummaryOptions, formatSummary } from "./summary/format";
export { type ParseSummaryOptions, parseSummary } from "./summary/parse";
export type {
  DriverRow,
  OverheadFigures,
  StageRow,
  Summary,
  SummaryPart,
  SummaryRow,
  TimeSpan,
  WaitRow,
} from "./summary/summary";
export type { TableFormat } from "./tables";
export { buildCallTree, type CallTree } from "./tree";
