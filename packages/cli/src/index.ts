export {
  type Command,
  defineCommand,
  type Flags,
  type FlagValues,
  type Invocation,
  type Program,
  UsageError,
} from "./command";
export { isStdoutTerminal } from "./descriptor";
export { onFile } from "./file-error";
export { pickFlags } from "./groups";
export { inputName, parseInput, readInput, refuseSharedPipe } from "./input";
export { optimizeLess } from "./optimizer";
export { type Output, writeOutputs } from "./output";
export { guardFolder, guardInputs, refuseOverwrite } from "./overwrite";
export type { Reporter } from "./reporter";
export { runProgram } from "./run";
