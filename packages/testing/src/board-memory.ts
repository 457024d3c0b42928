type ByteOrder = "little" | "big";

export interface PrintOptions {
  readonly wordBytes?: 1 | 2 | 4 | 8;
  readonly byteOrder?: ByteOrder;
  /** The spaces before the characters: 4 in an older U-Boot. With 0 there are no characters. */
  readonly gap?: 0 | 2 | 4;
}

/** The lines that `md` prints for some memory, which is padded to whole words. */
export function printMemory(
  address: bigint,
  bytes: Uint8Array,
  options: PrintOptions = {},
): string[] {
  const { wordBytes = 4, byteOrder = "little", gap = 2 } = options;
  const padded = Buffer.concat([bytes], wordBytes * Math.ceil(bytes.length / wordBytes));
  const lines: string[] = [];
  for (let at = 0; at < padded.length; at += 16) {
    const row = padded.subarray(at, at + 16);
    let line = `${(address + BigInt(at)).toString(16).padStart(8, "0")}:`;
    const width = line.length + (16 / wordBytes) * (2 * wordBytes + 1) + gap;
    for (let word = 0; word < row.length; word += wordBytes) {
      const digits = Buffer.from(row.subarray(word, word + wordBytes));
      line += ` ${(byteOrder === "little" ? digits.reverse() : digits).toString("hex")}`;
    }
    lines.push(gap ? line.padEnd(width) + row.toString("latin1").replace(/[^ -~]/g, ".") : line);
  }
  return lines;
}

/** The echo of the `md` command for some memory, and then its lines. */
export function printWithCommand(
  address: bigint,
  bytes: Uint8Array,
  options: PrintOptions = {},
): string[] {
  const { wordBytes = 4 } = options;
  const count = Math.ceil(bytes.length / wordBytes).toString(16);
  const command = `=> md.${"bwlq"[Math.log2(wordBytes)]} ${address.toString(16)} ${count}`;
  return [command, ...printMemory(address, bytes, options)];
}

export interface LiveBufferOptions {
  /** `x86` has 32 bits, and aligns nothing to more than that. */
  readonly target?: "32" | "64" | "x86";
  readonly byteOrder?: ByteOrder;
  /** As before v2023.04: a shorter header, sites of 4 bytes and a text-base record. */
  readonly old?: boolean;
  readonly dropped?: number;
  readonly tooDeep?: number;
}

/** U-Boot's trace buffer, up to its last record, with the calls of a little-endian `v1` dump. */
export function liveBufferOf(dump: Uint8Array, options: LiveBufferOptions = {}): Uint8Array {
  const { target = "64", byteOrder = "little", old = false, dropped = 0, tooDeep = 0 } = options;
  const [word, site, little] = [target === "64" ? 8 : 4, old ? 4 : 16, byteOrder === "little"];
  const words = Array.from(new Uint32Array(Uint8Array.from(dump.subarray(32)).buffer));
  const sites = words.map((value, i) => (i % 3 === 2 ? value : Math.floor(value / site)));
  const records = old ? [0x1000, 0, 2 ** 31, ...sites] : sites;
  const siteCount = sites.reduce((most, value, i) => Math.max(most, i % 3 ? 0 : value), 0) + 7;

  // A compiler lays out these fields, each at a multiple of its size.
  let end = 0;
  const widest = target === "x86" ? 4 : 8;
  const place = (size: number) => {
    const step = Math.min(size, widest);
    end = step * Math.ceil(end / step) + size;
    return end - size;
  };
  const fields = [4, 8, 8, 4, word, word, word, word, word, 4, 4, 4, ...(old ? [] : [4, 1])].map(
    place,
  );
  const countsAt = widest * Math.ceil(end / widest);
  const recordsAt = countsAt + word * siteCount;

  const view = new DataView(new ArrayBuffer(recordsAt + 4 * records.length));
  const setWord = (at: number, value: number) =>
    word === 8 ? view.setBigUint64(at, BigInt(value), little) : view.setUint32(at, value, little);
  const count = records.length / 3;
  const base = 0xbe00_0000;
  view.setUint32(0, siteCount, little);
  const values = [
    base + countsAt,
    base + recordsAt,
    dropped ? count : count + 1000,
    count + dropped,
    tooDeep,
  ];
  for (const [i, value] of values.entries()) setWord(fields[4 + i]!, value);
  const calls = new Map<number, number>();
  for (let i = 0; i < sites.length; i += 3) {
    if (sites[i + 2]! >>> 30 === 1) calls.set(sites[i]!, (calls.get(sites[i]!) ?? 0) + 1);
  }
  for (const [number, value] of calls) setWord(countsAt + word * number, value);
  for (const [i, value] of records.entries()) view.setUint32(recordsAt + 4 * i, value, little);
  return new Uint8Array(view.buffer);
}

/** Numbers from 0 up to 1, the same ones for the same seed. */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** A serial line that drops, changes or doubles about one byte in `every`. */
export function noisyLine(seed: number, every: number): (bytes: Uint8Array) => Uint8Array {
  const random = seededRandom(seed);
  const harm = (byte: number) => {
    const kind = random();
    // A digit that becomes another digit is the damage that is hardest to see.
    const isDigit = byte >= 0x30 && byte <= 0x39;
    if (kind < 0.5) return [byte ^ (isDigit && kind < 0.4 ? 1 : 1 << Math.floor(8 * random()))];
    return kind < 0.9 ? [] : [byte, byte];
  };
  return (bytes) =>
    Uint8Array.from([...bytes].flatMap((byte) => (random() * every < 1 ? harm(byte) : byte)));
}
