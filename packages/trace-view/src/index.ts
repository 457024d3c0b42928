export { type RenderedPage, type RenderPageOptions, renderPage } from "./page";
