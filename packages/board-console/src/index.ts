export type { ByteSource } from "@ub/text";
export type { DumpedList, LoggedBoot, LoggedRecording, TraceCounters } from "./log/boots";
export { type ConsoleLog, type ParseConsoleLogOptions, parseConsoleLog } from "./log/parse";
export type { MemoryRange, MissingMemory } from "./log/ranges";
export { readMemory } from "./log/read-memory";
