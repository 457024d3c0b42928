export { type BuildBootPhaseOptions, buildBootPhase } from "./build-phase";
export type { AcceptedGap, Baseline } from "./check/accept";
export {
  buildBaseline,
  formatBaseline,
  type ParseBaselineOptions,
  parseBaseline,
} from "./check/baseline";
export { type CheckPhaseOptions, checkPhase } from "./check/check";
export { formatFix } from "./check/fix";
export type { Gap, PhaseProblem, Remedy } from "./check/types";
export { type ExplainPhaseOptions, explainPhase } from "./explain";
export { type BuildPhaseSizeOptions, type BuiltPhaseSize, buildPhaseSize } from "./size/build-size";
export { compareSizes, type SizeChange, type SizeDiff } from "./size/compare";
export { formatSizeFix } from "./size/fix";
export { type FormatSizeOptions, formatSizeDiff, formatSizeTable } from "./size/format";
export { formatSizes, type ParseSizesOptions, parseSizes } from "./size/json";
export { groupSize, type SizeGrouping, type SizeRow } from "./size/rows";
export { buildSizeStacks, type SizeStacks } from "./size/stacks";
export type {
  PartKind,
  PhaseFiles,
  PhaseSize,
  PlatdataEstimate,
  Removable,
  RemovableNode,
  RemovableProperty,
  SizeLimit,
  SizePart,
  UnreadyDriver,
} from "./size/types";
export { createPhaseSource, type PhaseSource } from "./source";
export type { BootPhase, NodeState, PhaseNode } from "./types";
