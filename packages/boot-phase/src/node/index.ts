export { type LoadBuildOptions, type LoadedBuild, loadBuild } from "./load-build";
export {
  type LoadedPhaseSource,
  type LoadPhaseSourceOptions,
  loadPhaseSource,
} from "./load-source";
export { type LoadedPhaseSize, type LoadPhaseSizeOptions, loadPhaseSize } from "./size";
