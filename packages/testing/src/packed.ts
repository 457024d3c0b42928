// Writes packed dumps as docs/packed-format.md describes them, sharing no code with their reader.

/** The header's fields, where they are not those of a whole dump. */
export interface PackedOptions {
  readonly textBase?: bigint;
  readonly flags?: number;
  /** The number of the first block. */
  readonly first?: number;
  readonly dropped?: number;
}

const BLOCK_BYTES = 1024;

/** The bytes of some of the format's numbers. */
export function packedNumbers(...numbers: number[]): number[] {
  return numbers.flatMap((n) => (n < 128 ? [n] : [(n % 128) + 128, ...packedNumbers(n >>> 7)]));
}

/** The number for a step from one offset to another. */
export function packedStep(from: number, to: number): number {
  return to >= from ? 2 * (to - from) : 2 * (from - to) - 1;
}

/** A dump with a block for each payload. */
export function packedDump(
  content: "calls" | "samples",
  payloads: readonly (readonly number[])[],
  { textBase = 0n, flags = 0, first = 0, dropped = 0 }: PackedOptions = {},
): Buffer {
  const header = Buffer.alloc(32);
  header.write(`UBPK\x01${content[0]}`);
  header[6] = flags;
  header.writeBigUInt64LE(textBase, 8);
  header.writeUInt32LE((first + payloads.length) >>> 0, 16);
  header.writeUInt32LE(payloads.length, 20);
  header.writeUInt16LE(crc(header.subarray(0, 24)), 24);
  header.writeUInt32LE(dropped, 28);
  const blocks = payloads.map((payload, i) => {
    const block = Buffer.alloc(i < payloads.length - 1 ? BLOCK_BYTES : 12 + payload.length);
    block.write(`UB${content[0]}\x01`);
    block.writeUInt32LE((first + i) >>> 0, 4);
    block.writeUInt16LE(payload.length, 8);
    block.writeUInt16LE(crc([...block.subarray(0, 8), ...payload]), 10);
    block.set(payload, 12);
    return block;
  });
  return Buffer.concat([header, ...blocks]);
}

/**
 * A dump of samples a millisecond apart, with its map. Each block is text such as `main;a*3 main;b`:
 * stacks, outermost first, and how many samples have each.
 */
export function captureOfSamples(
  blocks: readonly string[],
  options: PackedOptions = {},
): { dump: Buffer; map: string } {
  const names = ["_start", "ub_sample_start"];
  const offsetOf = (name: string) =>
    0x100 * (names.includes(name) ? names.indexOf(name) : names.push(name) - 1);
  const payloads = blocks.map((text) => {
    const numbers = [1000, offsetOf("ub_sample_start") + 1];
    let last = 0;
    for (const [stack, count = "1"] of text.split(" ").map((word) => word.split("*"))) {
      const offsets = stack!.split(";").map((name) => offsetOf(name) + 8);
      for (let i = 0; i < Number(count); i++) {
        numbers.push(4);
        for (const offset of offsets.toReversed()) {
          numbers.push(3 + packedStep(last, offset));
          last = offset;
        }
        numbers.push(0);
      }
    }
    return packedNumbers(...numbers);
  });
  const map = names.map((name, i) => `${(0x8000 + 0x100 * i).toString(16)} T ${name}\n`).join("");
  return { dump: packedDump("samples", payloads, { textBase: 0x8000n, ...options }), map };
}

/** CRC-16/CCITT, a bit at a time. */
function crc(bytes: Iterable<number>): number {
  let sum = 0xffff;
  for (const byte of bytes) {
    sum ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) sum = ((sum << 1) ^ (sum & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return sum;
}
