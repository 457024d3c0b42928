export { type ParsedBlob, parseBlob, type ReadBlobOptions, readBlob } from "./blob/read";
export { writeBlob } from "./blob/write";
export { type FormattedSource, formatSource } from "./decompile/source";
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
export { addNode, createTree, removeNode, removeProperty, setProperty } from "./tree/edit";
export { encodeStrings, encodeU32s, encodeU64s } from "./tree/encode";
export { buildPhandleIndex, findCompatible, findLabel, findNode } from "./tree/find";
export { listNodes, pathOf, placeOf } from "./tree/node";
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
