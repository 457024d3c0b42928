// Each is far above real use, and bounds the memory or time that a wrong file can cost.
export const MAX_LOG_BYTES: number = 512 << 20;
/** Of the lines that are not the output of `md`. */
export const MAX_TEXT_BYTES: number = 32 << 20;
/** Unbroken stretches of `md` lines. */
export const MAX_RUNS = 1_000_000;
/** Of all ranges together, with their holes. */
export const MAX_MEMORY_BYTES: number = 512 << 20;
