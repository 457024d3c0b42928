import type { Role } from "../u-boot";
import { EventKind, EventOrigin } from "./batch";
import type { Workspace } from "./workspace";

// Each switch repeats a thread's calls, so these bound what a damaged dump can cost.
const MAX_THREADS = 1000;
const MAX_THREAD_DEPTH = 256;

/**
 * Follows U-Boot's threads. Records do not name their thread, but threads take turns in a fixed
 * round, and one that ends hands over to the main thread. The main thread's calls stay open
 * throughout. Another's lie on top of them while it runs, and are taken off when it stops.
 */
export class Threads {
  /** How many have run, with the main one. */
  count = 1;
  /** Whether a switch went to a thread that cannot be told. */
  lost = false;
  /** The calls that each thread had open when it stopped. The main thread is first, and has none. */
  private readonly round: number[][] = [[]];
  private current = 0;
  /** The depth of the main thread's calls, while another runs. */
  private floor = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly roles: readonly (Role | undefined)[],
  ) {}

  /** Makes the stack that of the thread which wrote this record. */
  before(kind: number, role: Role | undefined, timeUs: number): void {
    const starts = kind === EventKind.entry && role === "threadStart";
    if (!starts && (kind !== EventKind.exit || role !== "threadSwitch")) return;
    const { stack } = this.workspace;
    const top = this.roles[stack.top() ?? -1];
    const isTooDeep = this.current > 0 && stack.depth - this.floor > MAX_THREAD_DEPTH;
    if (!starts && top === "threadStart" && this.current > 0) {
      this.takeOff(EventOrigin.inferred, timeUs);
      this.forgetCurrent();
    } else if (top !== "threadSwitch" || isTooDeep || this.round.length > MAX_THREADS) {
      this.lost = true;
    } else {
      if (starts) this.round.splice(this.current + 1, 0, []);
      if (starts) this.count++;
      // The main thread never switches to itself, so another began before the trace did.
      if (this.round.length === 1) this.lost = true;
      this.switchToNext(timeUs);
    }
  }

  /** To be called after a repair has closed calls, which may have been all of a thread's. */
  afterRepair(): void {
    if (this.current > 0 && this.workspace.stack.depth <= this.floor) this.forgetCurrent();
  }

  private switchToNext(timeUs: number): void {
    const { workspace, round } = this;
    if (this.current > 0) round[this.current] = this.takeOff(EventOrigin.switched, timeUs);
    this.current = (this.current + 1) % round.length;
    this.floor = workspace.stack.depth;
    workspace.reserve(round[this.current]!.length);
    for (const func of round[this.current]!) {
      workspace.stack.push(func);
      workspace.events.push(EventKind.entry, EventOrigin.switched, func, timeUs, 0);
    }
  }

  /** Closes the calls of the current thread, and returns them, outermost first. */
  private takeOff(origin: number, timeUs: number): number[] {
    const { stack, events } = this.workspace;
    const calls = Array.from(stack.functions.subarray(this.floor, stack.depth));
    while (stack.depth > this.floor) events.push(EventKind.exit, origin, stack.pop(), timeUs, 0);
    return calls;
  }

  private forgetCurrent(): void {
    this.round.splice(this.current, 1);
    this.current = 0;
  }
}
