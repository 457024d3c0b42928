// A model of U-Boot's recorder, for traces whose truth is known.
import {
  type BuildTraceOptions,
  buildTrace,
  readDump,
  readSymbols,
  type Trace,
  writeDump,
} from "@ub/trace-format";

export const TEXT_BASE = 0x40000000;

/** Records what a test's code does, with a clock that each record takes `recordUs` of. */
export class Board {
  nowUs = 1000;
  /** What is added to each offset, as when the code runs away from its text base. */
  shift = 0;
  /** Calls with more than this many around them are not recorded. */
  depthLimit = Infinity;
  recording = true;
  recordUs = 0;
  tickUs = 1;
  readonly records = {
    kinds: [] as number[],
    functionOffsets: [] as number[],
    callerOffsets: [] as number[],
    timesUs: [] as number[],
  };
  /** The calls that are open, outermost first. A test may swap it, as a thread switch does. */
  stack: string[] = [];
  private readonly offsets = new Map<string, number>([["_start", 0]]);
  private end = 0;
  private seed = 7;

  /** Functions have uneven sizes, and a map has many that never run. */
  offsetOf(name: string): number {
    for (const added of this.offsets.has(name) ? [] : [`unused_${this.end}`, name]) {
      this.seed = (this.seed * 48271) % 0x7fffffff;
      this.end += 16 * (3 + (this.seed % 40));
      this.offsets.set(added, this.end);
    }
    return this.offsets.get(name)!;
  }

  enter(name: string): void {
    this.record(1, name);
    this.stack.push(name);
  }

  exit(): void {
    this.record(0, this.stack.pop()!);
  }

  /** `body` is what the call does, or how long it takes. */
  call(name: string, body: number | (() => void) = 0): void {
    this.enter(name);
    if (typeof body === "number") this.nowUs += body;
    else body();
    this.exit();
  }

  repeat(times: number, body: (round: number) => void): void {
    for (let round = 0; round < times; round++) body(round);
  }

  /** Adds a record as its three words, of which the last must say entry or exit. */
  addWords([func, caller, flags]: readonly number[]): void {
    this.records.kinds.push(flags! >>> 30);
    this.records.functionOffsets.push(func!);
    this.records.callerOffsets.push(caller!);
    this.records.timesUs.push(flags! % 2 ** 30);
  }

  map(): string {
    const line = (offset: number, name: string) =>
      `${(TEXT_BASE + offset).toString(16)} T ${name}\n`;
    const lines = Array.from(this.offsets, ([name, offset]) => line(offset, name));
    return lines.join("") + line(this.end + 0x100, "_etext");
  }

  dump(): Buffer {
    return Buffer.concat([...writeDump([[this.records]], { textBase: BigInt(TEXT_BASE) })]);
  }

  trace(options?: BuildTraceOptions): Trace {
    return buildTrace(readDump(this.dump()), readSymbols(this.map()), options);
  }

  private record(kind: number, name: string): void {
    const { records, shift, tickUs } = this;
    const caller = this.offsetOf(this.stack.at(-1) ?? "_start") + 16;
    const offset = this.offsetOf(name);
    if (!this.recording || this.stack.length > this.depthLimit) return;
    this.nowUs += this.recordUs;
    records.kinds.push(kind);
    records.functionOffsets.push((offset + shift) >>> 0);
    records.callerOffsets.push((caller + shift) >>> 0);
    records.timesUs.push(Math.floor(this.nowUs / tickUs) * tickUs);
  }
}
