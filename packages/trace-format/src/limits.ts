// Each is far above real use, and bounds the memory or time that a damaged file can cost.
export const MAX_CALL_DEPTH = 1_000_000;
export const MAX_LISTS = 10_000;
export const MAX_UNKNOWN_FUNCTIONS = 100_000;
export const MAX_COUNTED_FUNCTIONS = 2_000_000;
export const MAX_PATTERN_LENGTH = 10_000;
/** A live buffer's packed dump follows its call counts, which take a quarter of the text's size. */
export const MAX_PACKED_SEARCH_BYTES: number = 32 << 20;
export const MAX_FALSE_BLOCKS = 200_000;
/** Of a console log, before its first line of `md`. */
export const MAX_LOG_PREAMBLE_BYTES: number = 16 << 20;
