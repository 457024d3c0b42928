export { type WriteFtraceOptions, writeFtrace } from "./write";
