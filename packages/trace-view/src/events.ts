import { type EventBatch, EventKind, EventOrigin } from "@ub/trace-format";
import { ColumnWriter } from "./columns";
import type { Cutoff } from "./cutoff";
import { type EventColumns, ORIGINS } from "./data";

/** Short calls that follow one another in one caller. */
interface Run {
  calls: number;
  busyUs: number;
  fromUs: number;
  toUs: number;
}

/** An open call, and the run that has formed inside it since its last long call. */
interface Level extends Run {
  code: number;
  enteredUs: number;
}

/**
 * Writes the timeline. Each run of calls shorter than the cutoff becomes one call of the function
 * that `mergedFunction` gives. An entry is held back until its call is known to be long.
 */
export class EventWriter {
  private readonly codes = new ColumnWriter();
  private readonly stepsUs = new ColumnWriter();
  private readonly merged = new ColumnWriter();
  /** The first stands for what is around the outermost calls. Those above `depth` are spare. */
  private readonly levels: Level[] = [newLevel()];
  private depth = 0;
  /** How many of the open calls have had their entry written. */
  private written = 0;
  private lastUs = 0;

  constructor(
    private readonly startUs: number,
    private readonly cutoff: Cutoff,
    private readonly mergedFunction: () => number,
  ) {}

  add({ length, kinds, origins, functions, timesUs }: EventBatch): void {
    for (let i = 0; i < length; i++) {
      if (kinds[i] === EventKind.entry) this.enter(functions[i]!, origins[i]!, timesUs[i]!);
      else this.exit(origins[i]!, timesUs[i]!);
    }
  }

  async finish(): Promise<EventColumns> {
    this.writeRun(this.levels[0]!);
    return {
      codes: await this.codes.finish(),
      stepsUs: await this.stepsUs.finish(),
      merged: await this.merged.finish(),
    };
  }

  private enter(func: number, origin: number, timeUs: number): void {
    const run = this.levels[this.depth]!;
    if (run.calls > 0 && timeUs - run.toUs >= this.cutoff.pauseUs) this.writeHeld(this.depth);
    if (++this.depth === this.levels.length) this.levels.push(newLevel());
    const level = this.levels[this.depth]!;
    level.code = entryCode(func, origin);
    level.enteredUs = timeUs;
    level.calls = 0;
  }

  private exit(origin: number, timeUs: number): void {
    const { levels } = this;
    const depth = this.depth--;
    const level = levels[depth]!;
    if (timeUs - level.enteredUs < this.cutoff.minTimeUs) {
      extend(levels[depth - 1]!, level, timeUs);
      return;
    }
    this.writeHeld(depth);
    this.write(origin, timeUs);
    this.written = depth - 1;
  }

  /** Writes all that is held, once the call at this depth is known to be long. */
  private writeHeld(depth: number): void {
    const { levels } = this;
    for (; this.written < depth; this.written++) {
      const { code, enteredUs } = levels[this.written + 1]!;
      this.writeRun(levels[this.written]!);
      this.write(code, enteredUs);
    }
    this.writeRun(levels[depth]!);
  }

  private writeRun(run: Run): void {
    if (run.calls === 0) return;
    this.write(entryCode(this.mergedFunction(), EventOrigin.recorded), run.fromUs);
    this.write(EventOrigin.recorded, run.toUs);
    this.merged.push(run.calls);
    this.merged.push(Math.round(run.busyUs));
    run.calls = 0;
  }

  private write(code: number, timeUs: number): void {
    const sinceStartUs = Math.round(timeUs - this.startUs);
    this.codes.push(code);
    this.stepsUs.push(sinceStartUs - this.lastUs);
    this.lastUs = sinceStartUs;
  }
}

/** Adds a short call, and those inside it, to its caller's run. */
function extend(run: Run, call: Level, exitedUs: number): void {
  if (run.calls === 0) {
    run.fromUs = call.enteredUs;
    run.busyUs = 0;
  }
  run.calls += 1 + call.calls;
  run.busyUs += exitedUs - call.enteredUs;
  run.toUs = exitedUs;
}

function entryCode(func: number, origin: number): number {
  return ORIGINS * (func + 1) + origin;
}

function newLevel(): Level {
  return { code: 0, enteredUs: 0, calls: 0, busyUs: 0, fromUs: 0, toUs: 0 };
}
