import { fail } from "@ub/diagnostics";
import { type ByteSource, formatCount } from "@ub/text";
import { MAX_LOG_BYTES, MAX_RUNS, MAX_TEXT_BYTES } from "../limits";
import { LINE_BYTES } from "../u-boot";
import { splitLines } from "./lines";
import { Fits, MdLine } from "./md-line";

/** Lines of `md` that follow one another in the log and in memory. */
export interface Run {
  readonly address: bigint;
  readonly wordBytes: number;
  /** Where its bytes are in {@link Scan.printed}. */
  readonly offset: number;
  size: number;
  /** The byte orders in which all its lines agree with themselves. */
  fits: number;
  readonly line: number;
  lastLine: number;
  /** How many lines of other text come before it. */
  readonly textLines: number;
}

/** A log, sorted into the output of `md` and all else. */
export interface Scan {
  readonly runs: readonly Run[];
  /** The bytes of the runs, as printed. */
  readonly printed: Uint8Array;
  /** How many lines have each value of {@link Fits}, of those whose characters could tell. */
  readonly votes: readonly number[];
  /** The other lines, and the number of each. */
  readonly text: readonly string[];
  readonly lineNumbers: readonly number[];
}

/** No line gives more than a byte for every two characters. */
const LEAST_CHARACTERS_PER_BYTE = 2;

export function scanLog(source: ByteSource, file: string): Scan {
  if (source.size > MAX_LOG_BYTES) refuseSize(file, `is larger than ${MAX_LOG_BYTES >> 20} MiB`);
  const scanner = new Scanner(source.size, file);
  splitLines(source, (bytes, start, end, line) => scanner.take(bytes, start, end, line));
  return scanner.finish();
}

export function refuseSize(file: string, excess: string): never {
  fail({
    code: "log-too-large",
    place: { file },
    message: `the log ${excess}, which is the limit`,
    fix: "cut it down to the boot that you want",
  });
}

class Scanner {
  private readonly md = new MdLine();
  private readonly runs: Run[] = [];
  private readonly votes = [0, 0, 0, 0];
  private readonly lineNumbers: number[] = [];
  // Pages that are never written cost no memory.
  private readonly printed: Uint8Array;
  private readonly text: Uint8Array;
  private printedBytes = 0;
  private textBytes = 0;
  /** The address that would carry the last run on. */
  private nextHigh = 0;
  private nextLow = 0;
  private hadCharacters = false;

  constructor(
    size: number,
    private readonly file: string,
  ) {
    this.printed = new Uint8Array(Math.ceil(size / LEAST_CHARACTERS_PER_BYTE) + LINE_BYTES);
    this.text = new Uint8Array(Math.min(2 * size + 1, MAX_TEXT_BYTES));
  }

  take(bytes: Uint8Array, start: number, end: number, line: number): void {
    if (this.md.parse(bytes, start, end) && !this.isCutShort()) this.takeMemory(line);
    else this.takeText(bytes.subarray(start, end), line);
  }

  finish(): Scan {
    const { runs, printed, votes, lineNumbers } = this;
    const text = new TextDecoder().decode(this.text.subarray(0, this.textBytes)).split("\n");
    return { runs, printed, votes, text: text.slice(0, -1), lineNumbers };
  }

  /** Half a word of `md.l` looks like a word of `md.w`. Only a log without characters has such lines. */
  private isCutShort(): boolean {
    const { length, hasCharacters, wordBytes } = this.md;
    if (length === LINE_BYTES || hasCharacters) return false;
    return this.hadCharacters || this.runs.at(-1)?.wordBytes !== wordBytes;
  }

  private takeMemory(line: number): void {
    const { md, printed } = this;
    const { length, fits, bytes } = md;
    const run = this.runToJoin() ?? this.startRun(line);
    for (let i = 0, to = this.printedBytes; i < length; i++) printed[to++] = bytes[i]!;
    this.printedBytes += length;
    run.size += length;
    run.fits &= fits;
    run.lastLine = line;
    if (fits !== Fits.both || (md.hasCharacters && md.isTelling())) this.votes[fits]!++;
    this.hadCharacters = md.hasCharacters;
    this.nextHigh = md.high;
    this.nextLow = (md.low + length) | 0;
  }

  private runToJoin(): Run | undefined {
    const { md, runs } = this;
    const run = runs[runs.length - 1];
    // At a multiple of 4 GiB a new run begins.
    const follows = md.low === this.nextLow && md.high === this.nextHigh && md.low >>> 4 !== 0;
    if (!run || !follows || run.textLines !== this.lineNumbers.length) return undefined;
    const isAlike = run.fits === md.fits || (run.fits & md.fits) !== Fits.neither;
    return isAlike && run.wordBytes === md.wordBytes ? run : undefined;
  }

  private startRun(line: number): Run {
    const { high, low, wordBytes, fits } = this.md;
    if (this.runs.length === MAX_RUNS) {
      refuseSize(this.file, `prints memory in more than ${formatCount(MAX_RUNS)} pieces`);
    }
    const address = (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
    const [offset, textLines] = [this.printedBytes, this.lineNumbers.length];
    const run = { address, wordBytes, offset, size: 0, fits, line, lastLine: line, textLines };
    this.runs.push(run);
    return run;
  }

  private takeText(bytes: Uint8Array, line: number): void {
    if (this.textBytes + bytes.length >= this.text.length) {
      refuseSize(this.file, `has more than ${MAX_TEXT_BYTES >> 20} MiB beside the output of 'md'`);
    }
    this.text.set(bytes, this.textBytes);
    this.textBytes += bytes.length;
    this.text[this.textBytes++] = 0x0a;
    this.lineNumbers.push(line);
  }
}
