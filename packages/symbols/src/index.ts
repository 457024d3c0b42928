export type { ByteSource } from "@ub/text";
export { MAX_MAP_BYTES } from "./limits";
export { type ReadSymbolsOptions, readSymbols } from "./read";
export type { SymbolTable } from "./table";
