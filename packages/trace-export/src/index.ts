export { formatChromeTrace } from "./chrome";
export { type Page, type RenderPageOptions, renderPage } from "./page";
export { writePprof } from "./pprof";
export { formatReplay } from "./replay";
export { type FormatSpeedscopeOptions, formatSpeedscope } from "./speedscope";
