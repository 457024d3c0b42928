export { captureTrace } from "./capture/capture";
export type { Capture, CaptureProgress, CaptureTraceOptions } from "./capture/options";
export type { BoardConsole } from "./links/open";
