import { fail } from "@ub/diagnostics";
import { cleanTerminalLine } from "@ub/text";
import { type Link, refuseBusy } from "../links/link";

const LONGEST_LINE = 4096;
/** Far more than any reply has. */
const MOST_LINES = 100_000;
const LONG_REPLY_LINES = 32;
const LONGEST_REFUSAL = 200;
const BUSY = /already in use|\bbusy\b|\blocked\b/i;

/** What a board has sent since `clear`, as lines, and a way to wait for more. */
export class Terminal {
  /** The finished lines that are not empty. */
  lines: string[] = [];
  /** How many lines have ended, empty ones too. */
  lineEnds = 0;
  private unfinished = "";
  /** The start of all that has come. A server that turns a client away says why there. */
  private greeting = "";
  private chunks = 0;
  private hasEnded = false;
  private wake = () => {};

  constructor(
    readonly link: Link,
    private readonly signal: AbortSignal | undefined,
  ) {
    void this.listen();
  }

  /** The line that the cursor is on. */
  get current(): string {
    return cleanTerminalLine(this.unfinished);
  }

  /** All that is there, as the board sent it. */
  get raw(): string[] {
    return [...this.lines, this.unfinished].filter(Boolean);
  }

  clear(): void {
    this.lines = [];
    this.lineEnds = 0;
  }

  send(text: string): void {
    if (!this.hasEnded) this.link.write(Buffer.from(text, "latin1"));
  }

  /** Waits until `test` holds. Gives up after `quietMs` with nothing new, or `longestMs` in all. */
  async until(test: () => boolean, quietMs: number, longestMs: number = quietMs): Promise<boolean> {
    const deadline = performance.now() + longestMs;
    for (;;) {
      if (this.signal?.aborted) this.refuseAborted();
      if (test()) return true;
      if (this.hasEnded) await this.refuseEnded();
      const left = deadline - performance.now();
      if (left <= 0 || this.lines.length > MOST_LINES) return false;
      const before = this.chunks;
      await this.sleep(Math.min(quietMs, left));
      if (this.chunks === before && !this.hasEnded && !this.signal?.aborted) return false;
    }
  }

  private async sleep(ms: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((done) => {
      this.wake = done;
      // On a busy machine the timer comes before input that has long been waiting.
      timer = setTimeout(() => setImmediate(done), Math.min(ms, 2 ** 31 - 1));
      this.signal?.addEventListener("abort", this.wake);
    });
    clearTimeout(timer);
    this.signal?.removeEventListener("abort", this.wake);
  }

  private async listen(): Promise<void> {
    try {
      for await (const chunk of this.link.input) {
        this.receive(chunk);
        // A long reply may come a byte at a time, which costs less once some have gathered.
        if (this.lines.length > LONG_REPLY_LINES) await new Promise((done) => setTimeout(done, 2));
      }
    } catch {
      // An unplugged adapter and a dropped connection are ends like any other.
    }
    this.hasEnded = true;
    this.wake();
  }

  private receive(chunk: Uint8Array): void {
    const text = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length).toString("latin1");
    if (this.greeting.length <= LONGEST_REFUSAL) this.greeting += text;
    const parts = `${this.unfinished}${text}`.split(/[\r\n]/);
    this.unfinished = parts.pop()!.slice(-LONGEST_LINE);
    this.lineEnds += parts.length;
    for (const part of parts) if (part) this.lines.push(part);
    this.chunks++;
    this.wake();
  }

  private refuseAborted(): never {
    fail({
      code: "capture-interrupted",
      place: { file: this.link.name },
      message: "the capture was interrupted",
      fix: "leave the board as it is, and run the same command again",
    });
  }

  private async refuseEnded(): Promise<never> {
    const { name } = this.link;
    const cause = (await this.link.explainEnd?.()) ?? "the connection was closed";
    const refusal = this.greeting.length > LONGEST_REFUSAL ? "" : this.greeting;
    const complaint = [refusal, cause].find((line) => BUSY.test(line));
    if (complaint) refuseBusy(name, complaint.trim());
    fail({
      code: "board-disconnected",
      place: { file: name },
      message: `the console was lost: ${cause}`,
      fix: "check the cable or the connection, and run the same command again",
    });
  }
}
