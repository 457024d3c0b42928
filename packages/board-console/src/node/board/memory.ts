import { fail } from "@ub/diagnostics";
import { crc32 } from "../../crc32";
import { parseConsoleLog } from "../../log/parse";
import { readMemory } from "../../log/read-memory";
import { hex, LINES, mdCommand } from "../../u-boot";
import { MAX_TRIES, type Shell } from "./shell";

/** Some of a board's memory. */
export interface Region {
  readonly address: bigint;
  readonly size: number;
}

/** Damage is tracked down to this many bytes, which cost about as much to print as to halve again. */
const SMALLEST_CHECK = 256;
const MAX_MENDS = 8;

/** Reads a board's memory with `md`, and makes sure of it with `crc32` or else by reading twice. */
export class BoardMemory {
  /** Bytes that had to be printed again. */
  refetched = 0;
  private byteOrder: "little" | "big" | undefined;

  private constructor(
    private readonly shell: Shell,
    readonly hasChecksum: boolean,
  ) {}

  /** `address` is a place that may be read. */
  static async open(shell: Shell, address: bigint): Promise<BoardMemory> {
    return new BoardMemory(
      shell,
      LINES.checksum.test(await shell.ask(checksumCommand(address, 1))),
    );
  }

  get latencyMs(): number {
    return this.shell.latencyMs;
  }

  async read(address: bigint, size: number): Promise<Uint8Array> {
    const bytes = await this.print(address, size);
    await this.mend(address, bytes);
    return bytes;
  }

  /** Whether the memory has these bytes. Without `crc32`, only their two ends are compared. */
  async has(address: bigint, bytes: Uint8Array): Promise<boolean> {
    if (this.hasChecksum) {
      const reply = await this.shell.ask(checksumCommand(address, bytes.length), { slow: true });
      return checksumIn(reply) === crc32(bytes);
    }
    for (const start of new Set([0, Math.max(0, bytes.length - SMALLEST_CHECK) & -4])) {
      const wanted = bytes.subarray(start, start + SMALLEST_CHECK + 4);
      if (!isEqual(wanted, await this.read(address + BigInt(start), wanted.length))) return false;
    }
    return true;
  }

  /** Finds the parts of a copy that differ from the memory, by halves, and prints them again. */
  async mend(address: bigint, bytes: Uint8Array): Promise<void> {
    if (!this.hasChecksum) return this.mendByReading(address, bytes);
    for (let tries = 0; tries < MAX_MENDS; tries++) {
      if ((await this.checksum(address, bytes.length)) === crc32(bytes)) return;
      if (bytes.length > SMALLEST_CHECK) {
        const half = (bytes.length >> 1) & -16;
        await this.mend(address, bytes.subarray(0, half));
        await this.mend(address + BigInt(half), bytes.subarray(half));
      } else {
        bytes.set(await this.print(address, bytes.length));
        this.refetched += bytes.length;
      }
    }
    this.refuseChanging(address);
  }

  refuseChanging(address: bigint): never {
    fail({
      code: "memory-changed",
      place: this.shell.place,
      message: `the memory from ${hex(address)} on changes while it is being read`,
      fix: "use RAM that nothing else does, with --ram; or check that the address is right",
    });
  }

  private async mendByReading(address: bigint, bytes: Uint8Array, tries = 0): Promise<void> {
    const again = await this.print(address, bytes.length);
    for (let at = 0; at < bytes.length; at += 16) {
      const [ours, theirs] = [bytes.subarray(at, at + 16), again.subarray(at, at + 16)];
      if (isEqual(ours, theirs)) continue;
      if (tries === MAX_MENDS) this.refuseChanging(address);
      ours.set(theirs);
      this.refetched += ours.length;
      await this.mendByReading(address + BigInt(at), ours, tries + 1);
    }
  }

  /** A damaged digit only costs a closer look. */
  private async checksum(address: bigint, size: number): Promise<number> {
    const command = checksumCommand(address, size);
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const value = checksumIn(await this.shell.run(command, { slow: size > 1 << 20 }));
      if (value !== undefined) return value;
    }
    return this.shell.refuseGarbled(command);
  }

  /** Prints until no line is lost or at odds with its own characters. */
  private async print(address: bigint, size: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(size);
    const wanted = [{ address, size, tries: 0, wordBytes: size % 4 === 0 ? 4 : 1 }];
    for (let piece = wanted.pop(); piece; piece = wanted.pop()) {
      const command = mdCommand(piece.address, piece.size, piece.wordBytes);
      if (piece.tries === MAX_TRIES) this.shell.refuseGarbled(command);
      const reply = await this.shell.run(command);
      const log = parseConsoleLog(`${command}\n${reply}`, { byteOrder: this.byteOrder });
      const found = readMemory(log, piece.address, piece.size);
      this.byteOrder ??= log.byteOrder;
      const isOrderDoubtful = (log.byteOrder ?? this.byteOrder) !== this.byteOrder;
      if (
        isOrderDoubtful ||
        (!this.byteOrder && found.wordBytes > 1 && !isSymmetric(found.bytes))
      ) {
        wanted.push({ ...piece, tries: piece.tries + 1, wordBytes: 1 });
        continue;
      }
      bytes.set(found.bytes, Number(piece.address - address));
      for (const hole of found.missing) {
        const tries = hole.size === piece.size ? piece.tries + 1 : 0;
        const wordBytes = hole.size % 4 === 0 ? piece.wordBytes : 1;
        wanted.push({ address: hole.address, size: hole.size, tries, wordBytes });
        this.refetched += hole.size;
      }
    }
    return bytes;
  }
}

function checksumCommand(address: bigint, size: number): string {
  return `crc32 ${hex(address)} ${hex(size)}`;
}

function checksumIn(reply: string): number | undefined {
  const digits = LINES.checksum.exec(reply)?.[3];
  return digits === undefined ? undefined : Number.parseInt(digits, 16);
}

function isEqual(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}

/** Whether words of 32 bits are the same in either byte order. */
function isSymmetric(bytes: Uint8Array): boolean {
  return bytes.every((byte, at) => byte === bytes[at ^ 3]);
}
