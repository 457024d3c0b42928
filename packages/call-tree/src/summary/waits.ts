import { type EventBatch, type Trace, type Wait, waitFinder } from "@ub/trace-format";
import type { SummaryPart, WaitRow } from "./summary";
import { partOf, Tally, type Whole } from "./tally";

interface Asker {
  /** The call of it that waited last: from its first wait to its last, and for how long in all. */
  call: number;
  fromUs: number;
  toUs: number;
  waitedUs: number;
  /** By the function that it waited through. */
  readonly ways: Map<number, { readonly through: number; readonly kind: Wait["kind"]; us: number }>;
}

/** Adds up delays and polling loops by the function that asked for them. */
export class Waits {
  /** How many events lie in them. */
  events = 0;
  private readonly find: ReturnType<typeof waitFinder>;
  private readonly askers = new Map<number, Asker>();
  private readonly tally = new Tally();
  private lastUs = 0;

  constructor(trace: Trace) {
    this.find = waitFinder(trace);
  }

  add(batch: EventBatch): void {
    const { length, timesUs } = batch;
    for (const wait of this.find(batch)) {
      this.events += wait.end - wait.start;
      const fromUs = wait.start > 0 ? timesUs[wait.start - 1]! : this.lastUs;
      this.addWait(wait, fromUs, timesUs[wait.end - 1]!);
    }
    if (length > 0) this.lastUs = timesUs[length - 1]!;
  }

  /** To be called once, after the last batch. */
  part(whole: Whole): SummaryPart<WaitRow> | undefined {
    for (const [func, asker] of this.askers) this.endCall(func, asker);
    return partOf(whole, this.tally.sums(), (functions) => {
      const { kind, through } = functions
        .flatMap((func) => [...this.askers.get(func)!.ways.values()])
        .reduce((a, b) => (b.us > a.us ? b : a));
      return { kind, through: whole.trace.names[through]! };
    });
  }

  private addWait({ asker: func, through, kind, call }: Wait, fromUs: number, toUs: number): void {
    let asker = this.askers.get(func);
    if (!asker) {
      asker = { call, fromUs, toUs, waitedUs: 0, ways: new Map() };
      this.askers.set(func, asker);
    } else if (asker.call !== call) {
      this.endCall(func, asker);
      asker.call = call;
      asker.fromUs = fromUs;
      asker.waitedUs = 0;
    }
    asker.toUs = toUs;
    asker.waitedUs += toUs - fromUs;
    const way = asker.ways.get(through);
    if (way) way.us += toUs - fromUs;
    else asker.ways.set(through, { through, kind, us: toUs - fromUs });
  }

  private endCall(func: number, { fromUs, toUs, waitedUs }: Asker): void {
    this.tally.add(func, 1, fromUs, toUs, waitedUs);
  }
}
