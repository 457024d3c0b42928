export { type BuildBootPhaseOptions, buildBootPhase } from "./build-phase";
export { createPhaseSource, type PhaseSource } from "./source";
export type { BootPhase, NodeState, PhaseNode } from "./types";
