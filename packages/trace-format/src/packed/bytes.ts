const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  const mixed = byte ^ (byte >> 4);
  return (mixed << 12) ^ (mixed << 5) ^ mixed;
});

/** CRC-16/CCITT of the bytes from `start` to `end`, going on from `crc`. */
export function crc16(bytes: Uint8Array, start: number, end: number, crc = 0xffff): number {
  let sum = crc;
  for (let at = start; at < end; at++) {
    sum = ((sum << 8) & 0xffff) ^ CRC_TABLE[(sum >> 8) ^ bytes[at]!]!;
  }
  return sum;
}

/** Reads the numbers of a block's payload. Past its end it gives 0, and is no longer sound. */
export class Cursor {
  at = 0;
  private isTooLong = false;

  constructor(private readonly bytes: Uint8Array) {}

  hasMore(): boolean {
    return this.at < this.bytes.length;
  }

  isSound(): boolean {
    return this.at <= this.bytes.length && !this.isTooLong;
  }

  byte(): number {
    return this.bytes[this.at++] ?? 0;
  }

  /** Seven bits to a byte, lowest first, in at most five bytes. */
  number(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
    this.isTooLong = true;
    return 0;
  }
}

/** The 32-bit offset that is a step away from another. Steps 0, 1, 2, 3 are 0, -1, 1, -2. */
export function stepFrom(from: number, step: number): number {
  return (from + ((step >>> 1) ^ -(step & 1))) | 0;
}
