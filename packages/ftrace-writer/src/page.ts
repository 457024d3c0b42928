// A page of Linux's ring buffer starts with a 64-bit time and the 64-bit size of its records. Each
// record starts with a word: 5 bits of length, then 27 of nanoseconds since the record before.

export const USUAL_PAGE_BYTES = 4096;

// From 2 GiB of records on, trace-cmd 3.1 maps each page by itself and never unmaps one. It then
// stops without a word at Linux's limit of 65,530 mappings, unless the pages are few.
export const MAX_USUAL_PAGES: number = 2 ** 31 / USUAL_PAGE_BYTES - 1;
export const LARGE_PAGE_BYTES: number = 1 << 20;

export const PAGE_HEADER_WORDS = 4;
export const LENGTH_BITS = 5;
export const DELTA_BITS = 27;

/** A longer gap than 27 bits can hold takes a record of its own, with 32 bits more. */
export const MAX_SHORT_GAP_US = 134_217;
export const TIME_EXTEND = 30;
export const TIME_EXTEND_WORDS = 2;
