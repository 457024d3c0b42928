export { type BuildCompilerFlagsOptions, buildCompilerFlags } from "./compiler-flags";
