export { type LoadSourceLinesOptions, loadSourceLines, type SourceFrame } from "./source-lines";
