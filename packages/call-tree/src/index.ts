export {
  type BuildDiffOptions,
  buildDiff,
  type Change,
  type Diff,
  type DiffOrder,
  type FunctionChange,
} from "./diff";
export type { Doubt } from "./doubts";
export { formatDiff } from "./format-diff";
export { formatReport } from "./format-report";
export { type CheckGrowthOptions, checkGrowth, type GrowthLimit } from "./growth";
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
export type { TableFormat } from "./tables";
export { buildCallTree, type CallTree } from "./tree";
