import { plainName } from "@ub/text";
import { type EventBatch, EventKind, EventOrigin, type Trace } from "@ub/trace-format";
import { Drivers } from "./drivers";
import { Stages } from "./stages";
import { Tally } from "./tally";
import { U_BOOT } from "./u-boot";

/** How many levels from the top are added up by function. */
const LEVELS = 4;

/** An open call whose own calls are added up. */
interface Runner {
  readonly depth: number;
  readonly tally: Tally;
  /** The time of those calls, and the part of the present one's that runners inside it have counted. */
  countedUs: number;
  innerUs: number;
}

/** One pass over the calls, which looks only at those that a summary's rows are made of. */
export class Walk {
  readonly levels: readonly Tally[] = Array.from({ length: LEVELS }, () => new Tally());
  /** The outermost calls, each less the initcalls inside it. One that relocates holds all that follow. */
  readonly outermost: Tally = new Tally();
  readonly initcalls: Tally = new Tally();
  readonly commands: Tally = new Tally();
  readonly drivers: Drivers;
  readonly stages: Stages;
  events = 0;
  /** How many entries only go on with a thread's call. */
  resumed = 0;
  /** 1 for each function that matters at any depth. */
  private matters = new Uint8Array(0);
  private readonly runs: (Tally | undefined)[] = [];
  private readonly runners: Runner[] = [];
  private depth = 0;
  /** The time of the initcalls inside the open outermost call. */
  private initcallsUs = 0;
  /** By depth, for the open calls that were looked at. */
  private readonly enteredUs: number[] = [];
  private readonly newCalls: number[] = [];

  constructor(private readonly trace: Trace) {
    this.drivers = new Drivers(trace.names);
    this.stages = new Stages(trace);
  }

  add(batch: EventBatch): void {
    this.learnNames();
    this.events += batch.length;
    const { length, kinds, origins, functions, timesUs } = batch;
    for (let i = this.skip(batch, 0); i < length; i = this.skip(batch, i + 1)) {
      if (kinds[i] === EventKind.exit) this.exit(functions[i]!, timesUs[i]!);
      else this.enter(functions[i]!, timesUs[i]!, origins[i] === EventOrigin.switched ? 0 : 1);
    }
  }

  private learnNames(): void {
    const { names } = this.trace;
    if (this.matters.length < names.length) {
      const larger = new Uint8Array(2 * names.length);
      larger.set(this.matters);
      this.matters = larger;
    }
    for (let func = this.runs.length; func < names.length; func++) {
      const name = plainName(names[func]!);
      const runsCommands = U_BOOT.commandRunner.test(name) ? this.commands : undefined;
      this.runs.push(U_BOOT.initcallRunner.test(name) ? this.initcalls : runsCommands);
      if (this.runs[func] || name === U_BOOT.probe) this.matters[func] = 1;
    }
  }

  /** Follows the depth up to the next event that matters, and returns its index. */
  private skip({ length, kinds, origins, functions }: EventBatch, start: number): number {
    const { matters } = this;
    const { switched } = EventOrigin;
    const runnerReach = this.runners.length > 0 ? this.runners.at(-1)!.depth + 1 : 0;
    const reach = Math.max(LEVELS - 1, runnerReach, this.drivers.reach) | 0;
    let depth = this.depth | 0;
    let i = start | 0;
    for (const end = length | 0; i < end; i++) {
      const kind = kinds[i]!;
      if (origins[i] === switched) this.resumed += kind;
      // Entries (1) and exits (0) share one path, since no processor can guess which comes next.
      const around = depth + kind - 1;
      if (around <= reach || matters[functions[i]!] === 1) break;
      depth = around + kind;
    }
    this.depth = depth;
    return i;
  }

  private enter(func: number, timeUs: number, calls: number): void {
    const depth = this.depth++;
    this.enteredUs[depth] = timeUs;
    this.newCalls[depth] = calls;
    const tally = this.runs[func];
    if (tally) this.runners.push({ depth, tally, countedUs: 0, innerUs: 0 });
    if (this.matters[func] || depth <= this.drivers.reach) this.drivers.enter(func, depth);
  }

  private exit(func: number, toUs: number): void {
    const depth = --this.depth;
    const fromUs = this.enteredUs[depth]!;
    const calls = this.newCalls[depth]!;
    if (depth === 0) this.stages.add(fromUs, toUs);
    if (depth < LEVELS) this.levels[depth]!.add(func, calls, fromUs, toUs);
    if (depth <= this.drivers.reach) this.drivers.exit(func, depth, calls, fromUs, toUs);

    const ended = this.runs[func] && this.runners.pop();
    const runner = this.runners.at(-1);
    if (ended && !runner && ended.tally === this.initcalls) this.initcallsUs += ended.countedUs;
    if (depth === 0) {
      this.outermost.add(func, calls, fromUs, toUs, toUs - fromUs - this.initcallsUs);
      this.initcallsUs = 0;
    }
    if (!runner) return;
    // A command that runs others, as `run` does, keeps only the time that is not theirs.
    if (ended && ended.tally === runner.tally) runner.innerUs += ended.countedUs;
    if (depth !== runner.depth + 1) return;
    const costUs = toUs - fromUs - runner.innerUs;
    if (!ended) runner.tally.add(func, calls, fromUs, toUs, costUs);
    runner.countedUs += ended ? runner.innerUs : toUs - fromUs;
    runner.innerUs = 0;
  }
}
