export type { ByteSource } from "@ub/text";
export { type ElfLayout, type ElfSection, type ElfSymbol, readElfLayout } from "./layout";
export { MAX_MAP_BYTES } from "./limits";
export { type ReadSymbolsOptions, readSymbols } from "./read";
export type { SourcePlace } from "./sources";
export type { SymbolTable } from "./table";
