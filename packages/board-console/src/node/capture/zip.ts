import { unzipSync } from "node:zlib";
import { hex, LINES } from "../../u-boot";
import type { Region } from "../board/memory";
import type { Shell } from "../board/shell";
import { SIDE_EFFECTS, SIGNS } from "../board/u-boot";
import { keepingVariables } from "../board/variables";

/** Less than this is printed before `zip` has been asked about. */
const LEAST_WORTH_ZIPPING = 2048;

/** Compresses some memory to `to`. It gives nothing if the board cannot, or it gets no smaller. */
export async function zip(shell: Shell, from: Region, to: bigint): Promise<Region | undefined> {
  if (from.size < LEAST_WORTH_ZIPPING) return undefined;
  shell.settings.announce("compressing");
  const command = `zip ${hex(from.address)} ${hex(from.size)} ${hex(to)} ${hex(from.size)}`;
  const size = await keepingVariables(shell, SIDE_EFFECTS.zip, async () => {
    const reply = await shell.run(command, { slow: true });
    if (sizeIn(reply) || SIGNS.unknownCommand.test(reply)) return sizeIn(shell.log(command, reply));
    return sizeIn(await shell.ask(command, { slow: true }));
  });
  return size ? { address: to, size } : undefined;
}

/** The reply has the size twice, in decimal and in hexadecimal. */
function sizeIn(reply: string): number | undefined {
  const [, decimal, digits] = LINES.compressed.exec(reply) ?? [];
  return Number(decimal) === Number(`0x${digits}`) ? Number(decimal) : undefined;
}

/** `zip` writes gzip data, or zlib's without `CONFIG_GZIP`. Each has a checksum. */
export function unzip(bytes: Uint8Array, size: number): Uint8Array | undefined {
  try {
    const whole = unzipSync(bytes, { maxOutputLength: size });
    return whole.length === size ? whole : undefined;
  } catch {
    return undefined;
  }
}
