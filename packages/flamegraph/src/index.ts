export { formatFolded } from "./format-folded";
export { type ParseFoldedOptions, parseFolded } from "./parse-folded";
export { type RenderFlameGraphOptions, renderFlameGraph } from "./render";
export { buildStacks, type Measure, type Stacks } from "./stacks";
