export { type Padding, padBlob } from "./blob/padding";
export { type ParsedBlob, parseBlob, type ReadBlobOptions, readBlob } from "./blob/read";
export { writeBlob } from "./blob/write";
export {
  type InspectedNode,
  type InspectedProperty,
  type InspectNodeOptions,
  inspectNode,
} from "./decompile/inspect";
export { type FormattedSource, formatSource } from "./decompile/source";
export { type Difference, type DiffTreesOptions, diffTrees, type TreeDiff } from "./diff/diff";
export { formatDifferences } from "./diff/format";
export { type AppliedOverlay, type ApplyOverlayOptions, applyOverlay } from "./overlay/apply";
export { type FilterTreeOptions, filterTree, findIgnoredTags } from "./phase/filter";
export { type Phase, type PhaseTags, phaseTag, tagsOfPhase } from "./phase/tags";
export { type ListLayout, listLayoutOf } from "./references/layouts";
export {
  type ListProblem,
  type ReadTargetsOptions,
  readTargets,
  scanTargets,
  type Target,
  type TargetList,
} from "./references/targets";
export { type CompiledSource, type CompileSourceOptions, compileSource } from "./source/compile";
export { type CompilePropertyOptions, compileProperty } from "./source/compile-value";
export { requireNode } from "./tree/advice";
export { copyNode } from "./tree/copy";
export { addNode, createTree, removeNode, removeProperty, setProperty } from "./tree/edit";
export { encodeStrings, encodeU32s, encodeU64s } from "./tree/encode";
export { buildPhandleIndex, findCompatible, findLabel, findNode } from "./tree/find";
export { moveNode, renameNode } from "./tree/move";
export { listNodes, pathOf, placeOf } from "./tree/node";
export { ensurePhandle } from "./tree/phandles";
export { readReg } from "./tree/reg";
export { translateReg } from "./tree/translate";
export type { Property, Region, Tree, TreeNode } from "./tree/types";
export {
  readBytes,
  readString,
  readStrings,
  readU32,
  readU32s,
  readU64,
  readU64s,
} from "./tree/values";
