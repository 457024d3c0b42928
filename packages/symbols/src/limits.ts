/** The most bytes that a map may have as text, or in one table of an ELF file. */
export const MAX_MAP_BYTES: number = 128 << 20;
