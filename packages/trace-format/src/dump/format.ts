/** How a dump is laid out. The file records neither field. */
export interface DumpFormat {
  /** `v1` is U-Boot v2023.04 and later. The old layouts have a 32-bit or a 64-bit record count. */
  readonly layout: "v1" | "old32" | "old64";
  readonly byteOrder: "little" | "big";
}

interface Layout {
  readonly headerBytes: number;
  /** Offsets are rounded down to a multiple of `1 << siteShift` bytes. */
  readonly siteShift: number;
}

export const LAYOUTS: Readonly<Record<DumpFormat["layout"], Layout>> = {
  v1: { headerBytes: 32, siteShift: 4 },
  old32: { headerBytes: 8, siteShift: 2 },
  old64: { headerBytes: 16, siteShift: 2 },
};

/** In the order in which they are preferred, where a file reads equally well in several. */
export const LAYOUT_NAMES = ["v1", "old64", "old32"] as const;
export const BYTE_ORDERS = ["little", "big"] as const;

export const FUNCTION_LIST = 0;
export const CALL_LIST = 1;
export const VERSION = 1;

/** A function record is offset and call count; a call record is function, caller and flags. */
export const RECORD_BYTES = { functions: 8, calls: 12 } as const;

// The flags of a call record hold its kind above a 30-bit microsecond clock.
export const KIND_SHIFT = 30;
export const CLOCK_MASK = 0x3fffffff;
export const TEXT_BASE_RECORD = 2;
