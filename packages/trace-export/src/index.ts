export { type RenderedPage, type RenderPageOptions, renderPage } from "@ub/trace-view";
export { formatChromeTrace } from "./chrome";
export { writePprof } from "./pprof";
export { formatReplay } from "./replay";
export { type FormatSpeedscopeOptions, formatSpeedscope } from "./speedscope";
