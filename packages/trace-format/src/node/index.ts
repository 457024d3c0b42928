export { type LoadedTrace, type LoadTraceOptions, loadTrace } from "./load";
