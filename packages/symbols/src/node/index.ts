export type { SourceFrame } from "../sources";
export { type AddSourcesOptions, addSources } from "./add-sources";
export { type LoadSourceLinesOptions, loadSourceLines } from "./source-lines";
