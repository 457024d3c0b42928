export { formatDepfile } from "./depfile";
export { emitC, type GeneratedFile } from "./emit-c";
