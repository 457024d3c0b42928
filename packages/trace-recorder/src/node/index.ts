export { type RecorderPaths, type RecorderSources, recorderPaths } from "./paths";
