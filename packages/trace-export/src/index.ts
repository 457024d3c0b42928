export { formatChromeTrace } from "./chrome";
export { type RenderedPage, type RenderPageOptions, renderPage } from "./page";
export { writePprof } from "./pprof";
export { formatReplay } from "./replay";
export { type FormatSpeedscopeOptions, formatSpeedscope } from "./speedscope";
