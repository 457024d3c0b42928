import { PassThrough } from "node:stream";
import { crc32, deflateSync, gzipSync } from "node:zlib";
import { captureOfSteps, printMemory, type Step } from "@ub/testing";

export const RAM = 0x8000_0000;
export const RAM_SIZE: number = 256 << 20;
/** U-Boot's own memory is from here up. */
export const RESERVED: number = RAM + RAM_SIZE - (40 << 20);
const BANNER = "U-Boot 2025.01-rc2 (Jan 01 2025 - 00:00:00 +0000)";

type Line = (bytes: Uint8Array) => Uint8Array;

export interface BoardOptions {
  prompt?: string;
  byteOrder?: "little" | "big";
  /** Commands that it was built without. */
  lacks?: string[];
  /** Replies to give in place of the usual ones. */
  replies?: Record<string, string>;
  /** It is still to boot, in place of waiting at its prompt. */
  booting?: boolean;
  autoboot?: { message: string; keys: string };
  calls?: number;
  zlib?: boolean;
  toBoard?: Line;
  fromBoard?: Line;
  onCommand?: (command: string, board: SimulatedBoard) => void;
  upload?: (target: string, bytes: Buffer) => void;
}

/** A console that behaves as U-Boot's does, for what Debian's U-Boot is built without. */
export class SimulatedBoard {
  input: PassThrough = new PassThrough();
  readonly commands: string[] = [];
  readonly variables: Map<string, string> = new Map([["loadaddr", "0x82000000"]]);
  /** What has been written to its RAM. */
  readonly blocks: { address: number; bytes: Buffer }[] = [];
  boots = 1;
  isDead = false;
  private typed = "";
  private isBooting = false;

  constructor(readonly options: BoardOptions = {}) {
    if (options.booting) this.boot();
  }

  /** The dump of the present boot. */
  get dump(): Buffer {
    const step = (_: unknown, i: number): Step => [
      i % 2 ? "exit" : "enter",
      `f${(i >> 1) % 7}`,
      i * (this.boots + 2),
    ];
    const dump = Buffer.from(
      captureOfSteps(Array.from({ length: 2 * (this.options.calls ?? 300) }, step)).dump,
    );
    return this.options.byteOrder === "big" ? dump.swap32() : dump;
  }

  /** Lets another client have the console. */
  reconnect(): this {
    this.input.end();
    this.input = new PassThrough();
    return this;
  }

  write(bytes: Uint8Array): void {
    for (const key of String.fromCharCode(...(this.options.toBoard?.(bytes) ?? bytes)))
      this.press(key);
  }

  say(text: string): void {
    const bytes = Buffer.from(text.replaceAll("\n", "\r\n"), "latin1");
    if (!this.isDead) this.input.write(this.options.fromBoard?.(bytes) ?? bytes);
  }

  boot(): void {
    this.boots++;
    this.blocks.length = 0;
    this.typed = "";
    this.isBooting = true;
    this.say(
      `\n\n${BANNER}\n\nDRAM:  256 MiB\ntrace: copying 00001000 bytes of early data from 81000000 to 8e000000\n`,
    );
    this.say(
      "120 traced function calls (7 dropped due to overflow)\ntrace: initialized, enabled\n",
    );
    this.say(this.options.autoboot?.message ?? "Hit any key to stop autoboot:  0 ");
  }

  read(address: number, size: number): Buffer {
    const found = Buffer.alloc(size);
    for (const block of this.blocks) {
      const from = block.address - address;
      if (from < size && -from < block.bytes.length)
        block.bytes.copy(found, Math.max(0, from), Math.max(0, -from));
    }
    return found;
  }

  private press(key: string): void {
    const { prompt = "=> ", autoboot } = this.options;
    this.typed += key;
    if (this.isBooting) {
      if (!this.typed.endsWith(autoboot?.keys ?? "")) return;
      [this.isBooting, this.typed] = [false, ""];
      this.say(`\n${prompt}`);
    } else if (key === "\x03") {
      this.typed = "";
      this.say(`<INTERRUPT>\n${prompt}`);
    } else if (key === "\n" || key === "\r") {
      // An empty line repeats the last command.
      const command = this.typed.trim() || (this.commands.at(-1) ?? "");
      this.typed = "";
      this.say("\n");
      this.commands.push(command);
      this.options.onCommand?.(command, this);
      const reply = this.isBooting ? "" : this.execute(command);
      if (!this.isBooting) this.say(`${reply && `${reply}\n`}${prompt}`);
    } else if (key >= " ") {
      this.say(key);
    } else {
      this.typed = this.typed.slice(0, -1);
    }
  }

  private execute(command: string): string {
    const { replies = {}, lacks = [], byteOrder = "little" } = this.options;
    const [name = "", ...words] = command.split(/ +/);
    const [a = 0, b = 0, c = 0] = words
      .filter((word) => /^[\da-f]+$/.test(word))
      .map((word) => Number(`0x${word}`));
    const known = Object.keys(replies).find((start) => command.startsWith(start));
    if (known !== undefined) return replies[known]!;
    switch (lacks.includes(name) ? "" : name) {
      case "version":
        return `${BANNER}\n\ngcc 12.2.0`;
      case "reset":
        this.say("resetting ...\n");
        this.boot();
        return "";
      case "trace":
        return this.trace(words[0], a, b);
      case "bootstage":
        return `Timer summary in microseconds (2 records):\n       Mark    Elapsed  Stage\n          0          0  reset\n      5,100      5,100  main_loop`;
      case "bdinfo":
        return BOARD_INFO;
      case "printenv":
        return words
          .map((one) =>
            this.variables.has(one)
              ? `${one}=${this.variables.get(one)}`
              : `## Error: "${one}" not defined`,
          )
          .join("\n");
      case "setenv":
        if (words[1]) this.variables.set(words[0]!, words.slice(1).join(" ").replaceAll("'", ""));
        else this.variables.delete(words[0]!);
        return "";
      case "md.b":
      case "md.l": {
        const wordBytes = name === "md.b" ? 1 : 4;
        return printMemory(BigInt(a), this.read(a, b * wordBytes), { wordBytes, byteOrder }).join(
          "\n",
        );
      }
      case "crc32":
        return `crc32 for ${hex(a)} ... ${hex(a + b - 1)} ==> ${hex(crc32(this.read(a, b)))}`;
      case "zip": {
        const bytes = (this.options.zlib ? deflateSync : gzipSync)(this.read(a, b));
        if (bytes.length >= b) return "Deflate need more space to compress left 512 bytes";
        this.blocks.push({ address: c, bytes });
        this.variables.set("filesize", bytes.length.toString(16));
        return `Compressed size: ${bytes.length} = 0x${bytes.length.toString(16).toUpperCase()}`;
      }
      case "tftpput":
        if (!this.variables.has("ipaddr")) return "*** ERROR: `ipaddr' not set";
        this.options.upload?.(words[2]!, this.read(a, b));
        this.variables.set("filesize", b.toString(16)).set("fileaddr", a.toString(16));
        return `Saving: *\b####\ndone\nBytes transferred = ${b} (${b.toString(16)} hex)`;
      default:
        return `Unknown command '${name}' - try 'help'`;
    }
  }

  private trace(action: string | undefined, address: number, room: number): string {
    const { dump } = this;
    if (action === "stats") return traceStats((dump.length - 32) / 12);
    if (action !== "calls") return "";
    if (room <= dump.length) return "Error: truncated";
    this.blocks.push({ address, bytes: dump });
    this.variables.set("profbase", hex(address));
    return `Call list dumped to ${hex(address)}, size 0x${dump.length.toString(16)}`;
  }
}

export function traceStats(records: number, dropped = 0): string {
  const row = (count: number, text: string) => `${count.toLocaleString("en").padStart(15)} ${text}`;
  return [
    row(50000, "function sites"),
    row(1234, "function calls"),
    row(5, "untracked function calls"),
    row(records, `traced function calls${dropped ? ` (${dropped} dropped due to overflow)` : ""}`),
    row(9, "maximum observed call depth"),
    row(15, "call depth limit"),
    row(4321, "calls not traced due to depth"),
    row(dropped ? records : 900000, "max function calls"),
    "",
    "trace buffer 8e000000 call records 8e061ae0",
  ].join("\n");
}

const BOARD_INFO = `DRAM bank   = 0x00000000
-> start    = 0x${hex(RAM)}
-> size     = 0x${hex(RAM_SIZE)}
relocaddr   = 0x8df00000
reloc off   = 0x0d700000
 reserved[0]\t[0x86000000-0x87ffffff], 0x2000000 bytes, flags: no-map
 reserved[1]\t[0x${hex(RESERVED)}-0x8fffffff], 0x2800000 bytes, flags: no-overwrite`;

function hex(value: number): string {
  return value.toString(16).padStart(8, "0");
}
