import { fail } from "@ub/diagnostics";
import { cleanTerminalLine, formatDuration } from "@ub/text";
import type { Settings } from "./settings";
import type { Terminal } from "./terminal";
import { CANCEL, CANCELLED, ENTER, PAUSE, SIGNS, STOP_KEYS } from "./u-boot";

/** Often enough for a board with no boot delay, whose key must be waiting already. */
const KEY_EVERY_MS = 20;
/** More spaces than a boot message ends with. */
const ECHO_LENGTH = 6;
const FIRST_PROBE_MS = 400;
const IDLE_MS = 1500;
/** A board that talks gets this many times the time of one that does not. */
const PATIENCE = 12;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a console has these few
const NOISE = /[^\x20-\x7e\t\x07\x08\x1b]/g;

export interface Arrival {
  readonly prompt: string;
  /** Whether the board was seen to boot. */
  readonly hasBooted: boolean;
}

/** Stops autoboot if the board is booting, learns its prompt and pauses the trace. */
export function reachPrompt(terminal: Terminal, settings: Settings): Promise<Arrival> {
  return new Approach(terminal, settings).run();
}

class Approach {
  private keys: string;
  private hasBooted = false;
  private isPastAutoboot = false;
  private probeMs = FIRST_PROBE_MS;
  /** When the board last said something of use, and when it was last asked to. */
  private heardAt = performance.now();
  private probedAt = this.heardAt;
  private lastLine = "";
  private readonly lengths = { all: 0, noise: 0 };

  constructor(
    private readonly terminal: Terminal,
    private readonly settings: Settings,
  ) {
    this.keys = settings.stopKeys ?? " ";
  }

  async run(): Promise<Arrival> {
    const { terminal, settings } = this;
    const deadline = performance.now() + PATIENCE * settings.timeoutMs;
    while (performance.now() < Math.min(deadline, this.heardAt + settings.timeoutMs)) {
      settings.announce(this.hasBooted ? "stopping autoboot" : "waiting for the board");
      terminal.send(this.keys);
      await terminal.until(() => this.watch(), KEY_EVERY_MS);
      const prompt = this.isWorthProbing() ? await this.probe() : undefined;
      if (prompt !== undefined) return { prompt, hasBooted: this.hasBooted };
    }
    return this.refuse();
  }

  /** Takes in the new lines, and says whether a prompt seems to be there. */
  private watch(): boolean {
    const { terminal } = this;
    for (const line of terminal.lines.splice(0)) this.take(line);
    const { current } = terminal;
    if (SIGNS.autoboot.test(current)) {
      this.chooseKeys(current);
      return false;
    }
    const echo = this.keys.repeat(Math.ceil(ECHO_LENGTH / this.keys.length));
    if (this.isPastAutoboot && current.trim() !== "") return true;
    // A board that was waiting already gave its prompt before we came.
    return current.endsWith(echo) && (current.trim() !== "" || !this.hasBooted);
  }

  private take(raw: string): void {
    const line = cleanTerminalLine(raw);
    const noise = this.weigh(raw);
    // A cancelled line has only our keys, which may be a password.
    if (line.endsWith(CANCELLED) || line.trim() === "") return;
    this.settings.log(raw);
    if (noise > raw.length / 8) return;
    if (line !== this.lastLine && !SIGNS.kernelMessage.test(raw)) this.heardAt = performance.now();
    this.lastLine = line;
    if (SIGNS.boot.test(line)) [this.hasBooted, this.isPastAutoboot] = [true, false];
    if (SIGNS.autoboot.test(line)) {
      [this.hasBooted, this.isPastAutoboot] = [true, true];
      this.chooseKeys(line);
    }
    if (SIGNS.kernel.test(line)) {
      this.refusePrompt(
        "autoboot did not stop, and the board is starting its kernel",
        "give the keys that stop it with --stop-keys, and start the capture before the board",
      );
    }
  }

  private weigh(raw: string): number {
    const noise = raw.match(NOISE)?.length ?? 0;
    this.lengths.all += raw.trim().length;
    this.lengths.noise += noise;
    return noise;
  }

  private chooseKeys(message: string): void {
    const [pattern, keys] = STOP_KEYS.find(([one]) => one.test(message)) ?? [];
    const asked = pattern && pattern.exec(message)![0].replace(pattern, keys!);
    this.keys = this.settings.stopKeys ?? asked ?? this.keys;
  }

  /** Ctrl-C could cut a step of the boot short, so a booting board is given time. */
  private isWorthProbing(): boolean {
    if (SIGNS.login.test(this.terminal.current.trimEnd())) return false;
    const idleMs = performance.now() - Math.max(this.heardAt, this.probedAt);
    const halfMs = this.settings.timeoutMs / 2;
    return this.watch() || idleMs > (this.hasBooted ? halfMs : Math.min(IDLE_MS, halfMs));
  }

  /** The prompt is what comes before the echo of a command, and again after its end. */
  private async probe(): Promise<string | undefined> {
    const { terminal, settings } = this;
    const wait = (test: () => boolean) => terminal.until(test, this.probeMs);
    const onNewLine = async (key: string, test: () => boolean) => {
      const before = terminal.lineEnds;
      terminal.send(key);
      return wait(() => terminal.lineEnds > before && test());
    };
    this.isPastAutoboot = false;
    if (await onNewLine(CANCEL, () => terminal.current !== "")) {
      terminal.send(PAUSE);
      const isEchoed = await wait(() => terminal.current.endsWith(PAUSE));
      const prompt = terminal.current.slice(0, -PAUSE.length);
      if (isEchoed && (await onNewLine(ENTER, () => terminal.current === prompt))) {
        for (const line of terminal.lines.splice(0)) this.take(line);
        return prompt;
      }
    }
    // If something is there, it may only be slow.
    if (terminal.current) this.probeMs = Math.min(1.5 * this.probeMs, settings.timeoutMs / 4);
    this.probedAt = performance.now();
    return undefined;
  }

  private refuse(): never {
    const { terminal, lengths, settings } = this;
    const { name, advice } = terminal.link;
    for (const raw of terminal.raw) this.weigh(raw);
    const waited = formatDuration(1000 * settings.timeoutMs);
    const place = { file: name };
    if (lengths.all === 0) {
      const message = `the board said nothing for ${waited}`;
      fail({ code: "board-silent", place, message, fix: advice.silent });
    }
    if (lengths.noise > lengths.all / 4) {
      const message = "the board sends noise and no text, as at a wrong baud rate";
      fail({ code: "wrong-baud", place, message, fix: advice.noisy });
    }
    const last = (terminal.current.trim() || this.lastLine).slice(0, 80);
    return this.refusePrompt(
      `the board does not come to U-Boot's prompt; it last said '${last}'`,
      "start the capture and then reset the board; if it is slow, raise --timeout",
    );
  }

  private refusePrompt(message: string, fix: string): never {
    fail({ code: "no-prompt", place: { file: this.terminal.link.name }, message, fix });
  }
}
