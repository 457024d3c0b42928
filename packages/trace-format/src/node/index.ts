export type { TraceInput } from "./input";
export { type LoadedTrace, type LoadTraceOptions, loadTrace } from "./load";
