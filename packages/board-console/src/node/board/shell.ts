import { fail } from "@ub/diagnostics";
import { cleanTerminalLine, formatDuration } from "@ub/text";
import { reachPrompt } from "./prompt";
import type { Settings } from "./settings";
import type { Terminal } from "./terminal";
import { CANCEL, CANCELLED, ENTER, SIGNS } from "./u-boot";

/** How often a step is tried before the line is blamed. */
export const MAX_TRIES = 40;
/** A UART holds 16 characters while U-Boot is busy. After a failure fewer are typed at once. */
const KEYS_AT_ONCE = [15, 15, 4, 4, 1];
const LEAST_QUIET_MS = 200;
/** A command that works in silence, such as `zip`, gets this many times the timeout. */
const SLOW = 12;
const LONGEST_REPLY_MS = 30 * 60 * 1000;

export interface RunOptions {
  /** It may work in silence for long. */
  readonly slow?: boolean;
  /** Ctrl-C would end it, so it is not hurried with one. */
  readonly fragile?: boolean;
}

export interface AskOptions extends RunOptions {
  /** What of a long reply has to agree. All of it by default. */
  readonly gistOf?: (reply: string) => string;
}

/** U-Boot's command line, over a line that may lose or change any byte in either direction. */
export class Shell {
  /** The round trip of a key, at its recent worst. */
  latencyMs = 0;
  private isAtPrompt = true;
  /** How many of the terminal's lines have been looked at for a reset. */
  private checked = 0;

  private constructor(
    readonly terminal: Terminal,
    readonly settings: Settings,
    private prompt: string,
  ) {}

  /** Brings a board to its prompt, with its trace paused. */
  static async open(terminal: Terminal, settings: Settings): Promise<Shell> {
    const { prompt } = await reachPrompt(terminal, settings);
    const shell = new Shell(terminal, settings, prompt);
    await shell.checkVersion();
    return shell;
  }

  /** Resets the board, and brings it to its prompt again. */
  async reset(): Promise<void> {
    for (let tries = 0; tries < 3; tries++) {
      await this.type("reset");
      this.terminal.send(ENTER);
      const { prompt, hasBooted } = await reachPrompt(this.terminal, this.settings);
      this.prompt = prompt;
      if (hasBooted) return this.checkVersion();
    }
    fail({
      code: "command-failed",
      place: this.place,
      message: "the board does not boot again after 'reset'",
      fix: "leave out --runs, and reset it by hand for each capture",
    });
  }

  get place(): { file: string } {
    return { file: this.terminal.link.name };
  }

  /** Runs a command once, and gives what came back, which may be damaged. */
  async run(command: string, { slow, fragile }: RunOptions = {}): Promise<string> {
    const { terminal, settings } = this;
    const patienceMs = (slow ? SLOW : 1) * settings.timeoutMs;
    const isBack = () => terminal.lineEnds > 0 && terminal.current === this.prompt;
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      await this.type(command);
      terminal.send(ENTER);
      const quietMs = fragile ? patienceMs : this.quietMs(0);
      const hasBegun = await this.wait(command, () => terminal.lineEnds > 0, this.quietMs(0));
      const isDone = hasBegun && (await this.wait(command, isBack, quietMs, LONGEST_REPLY_MS));
      if (!isDone) await this.cancel(command, patienceMs);
      const [echo = "", ...reply] = terminal.lines;
      // If Enter was lost, the line was still there to be cancelled.
      if (echo.includes(CANCELLED) || (!hasBegun && reply.length === 0)) continue;
      return reply.filter((line) => !line.includes(CANCELLED)).join("\n");
    }
    return this.refuseGarbled(command);
  }

  /** Runs a command that is safe to repeat until two replies agree, and logs that reply. */
  async ask(command: string, options: AskOptions = {}): Promise<string> {
    const { gistOf = (reply) => reply } = options;
    const seen = new Set<string>();
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const lines = (await this.run(command, options)).split("\n");
      const reply = lines.map(cleanTerminalLine).join("\n");
      if (seen.has(gistOf(reply))) return this.log(command, reply);
      seen.add(gistOf(reply));
    }
    return this.refuseGarbled(command);
  }

  log(command: string, reply: string): string {
    for (const line of [this.prompt + command, ...reply.split("\n")]) this.settings.log(line);
    this.terminal.clear();
    return reply;
  }

  refuseGarbled(command: string): never {
    fail({
      code: "board-garbled",
      place: this.place,
      message: `'${command}' does not get through: its echo or its reply is damaged every time`,
      fix: "check the wiring and the baud rate, and that no other program reads the port",
    });
  }

  private async checkVersion(): Promise<void> {
    if (SIGNS.version.test(await this.ask("version"))) return;
    fail({
      code: "no-prompt",
      place: this.place,
      message: `the prompt '${this.prompt.trim()}' is not U-Boot's`,
      fix: "reset the board, and start the capture before U-Boot boots on",
    });
  }

  /** Types a command but not Enter. One wrong character could turn it into a write to memory. */
  private async type(command: string): Promise<void> {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      if (!this.isAtPrompt) await this.cancel(command, this.settings.timeoutMs);
      this.isAtPrompt = await this.typeOnce(command, tries);
      this.terminal.clear();
      this.checked = 0;
      if (this.isAtPrompt) return;
    }
    this.refuseGarbled(command);
  }

  private async typeOnce(command: string, tries: number): Promise<boolean> {
    const { terminal, prompt } = this;
    const step = KEYS_AT_ONCE[tries] ?? 1;
    this.checked = terminal.lines.length;
    for (let end = step; end < command.length + step; end += step) {
      const wanted = prompt + command.slice(0, end);
      const start = performance.now();
      terminal.send(command.slice(end - step, end));
      // Answers to Ctrl-C may still be on their way, but they are shorter or on a line of their own.
      const isJudged = () =>
        terminal.current.length >= wanted.length && !terminal.current.includes(`${prompt}<`);
      await this.wait("", isJudged, this.quietMs(tries), this.settings.timeoutMs);
      if (terminal.current !== wanted) return false;
      this.latencyMs = Math.max(performance.now() - start, 0.9 * this.latencyMs);
    }
    return true;
  }

  /** Gets a fresh prompt. */
  private async cancel(command: string, patienceMs: number): Promise<void> {
    const { terminal } = this;
    const deadline = performance.now() + patienceMs;
    const before = terminal.lineEnds;
    const isBack = () => terminal.lineEnds > before && terminal.current === this.prompt;
    for (let tries = 0; performance.now() < deadline; tries++) {
      terminal.send(CANCEL);
      if (await this.wait(command, isBack, this.quietMs(Math.min(tries, 2)), patienceMs)) return;
    }
    if (terminal.lineEnds > before + 2) this.refuseGarbled(command);
    fail({
      code: "board-silent",
      place: this.place,
      message: `the board has not answered for ${formatDuration(1000 * patienceMs)}, at '${command}'`,
      fix: "check that it has power and has not hung; if it is only slow, raise --timeout",
    });
  }

  /** How long a silence means that something was lost. */
  private quietMs(tries: number): number {
    const usualMs = LEAST_QUIET_MS + 4 * this.latencyMs;
    return Math.min(usualMs * 1.5 ** tries, Math.max(usualMs, this.settings.timeoutMs / 4));
  }

  private wait(command: string, test: () => boolean, quietMs: number, longestMs?: number) {
    const watched = () => {
      this.checkForReset(command);
      return test();
    };
    return this.terminal.until(watched, quietMs, longestMs);
  }

  private checkForReset(command: string): void {
    const { lines } = this.terminal;
    for (; this.checked < lines.length; this.checked++) {
      const raw = lines[this.checked]!;
      const line = /^[\da-f]{8}/.test(raw) ? "" : cleanTerminalLine(raw);
      const hasBooted = SIGNS.boot.test(line) && command !== "version";
      if (!hasBooted && !SIGNS.crash.test(line)) continue;
      fail({
        code: "board-reset",
        place: this.place,
        message: `the board was reset${command && ` during '${command}'`}, and said '${line.slice(0, 80)}'`,
        fix: "check its power and its watchdog, and that the address is RAM; then capture a new boot",
      });
    }
  }
}
