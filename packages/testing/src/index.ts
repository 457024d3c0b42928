export {
  liveBufferOf,
  noisyLine,
  type PrintOptions,
  printMemory,
  printWithCommand,
  seededRandom,
} from "./board-memory";
export { type OpenPage, openInBrowser } from "./browser";
export {
  awkwardNames,
  type Capture,
  captureOfOutline,
  captureOfRecursion,
  captureOfSteps,
  type Step,
  withSources,
} from "./outline";
export {
  captureOfSamples,
  type PackedOptions,
  packedDump,
  packedNumbers,
  packedStep,
} from "./packed";
export { refusal } from "./problems";
export {
  builtCommand,
  findProgram,
  needs,
  projectRoot,
  type RunOptions,
  type RunResult,
  run,
  runOk,
} from "./programs";
export { savedForms } from "./saved-text";
export { scratchFolder, writeFiles } from "./scratch";
