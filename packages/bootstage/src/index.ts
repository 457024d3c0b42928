export type { AccumulatedTime, Bootstage, StageMark } from "./bootstage";
export { type BootstageDiff, buildBootstageDiff, type MarkChange, type TimeChange } from "./diff";
export { formatBootstage } from "./format";
export { findBootstage, type ReadBootstageOptions, readBootstage } from "./read";
export { type RenderBootstageOptions, renderBootstage } from "./render";
