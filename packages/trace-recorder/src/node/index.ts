export { type RecorderPaths, recorderPaths } from "./paths";
