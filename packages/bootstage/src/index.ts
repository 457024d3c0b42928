export type { AccumulatedTime, Bootstage, StageMark } from "./bootstage";
export { findBootstage, type ReadBootstageOptions, readBootstage } from "./read";
