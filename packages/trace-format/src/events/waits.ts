import { checkShape, moveTo } from "@ub/text";
import type { Trace } from "../trace";
import { type WaitRole, waitRoleOf } from "../u-boot";
import { type EventBatch, EventKind, EventOrigin } from "./batch";

/** A stretch of a batch in which the code only waits. */
export interface Wait {
  /** It is the time that leads up to each of the events from `start` to before `end`. */
  readonly start: number;
  readonly end: number;
  /** The function that asked for the delay, or that has the loop. */
  readonly asker: number;
  /** The function that it waits in or keeps calling. It is `asker` for a loop that calls nothing. */
  readonly through: number;
  readonly kind: "delay" | "poll";
  /** Where the call of `asker` began, in events since the pass did, which tells its calls apart. */
  readonly call: number;
}

type Waiting = Omit<Wait, "start" | "end">;
/** A call that waits, and how many calls are open while it is on top. */
type Held = Waiting & { readonly depth: number };

/** A loop that does more than this between two checks is at work. */
const MAX_POLL_EVENTS = 128;

/**
 * Makes a function that finds the delays and polling loops in each batch of one pass, in turn. A
 * delay is known by its name. A loop is known from its third check of a clock or a status on, if it
 * makes them at even steps; or by a name with `wait` or `poll` in it.
 */
export function waitFinder(trace: Trace): (batch: EventBatch) => Wait[] {
  checkShape("trace", trace, "a Trace", ["names", "events"]);
  const finder = new WaitFinder(trace.names);
  return (batch) => finder.scan(batch);
}

class WaitFinder {
  private readonly roles: (WaitRole | undefined)[] = [];
  private hasRole: Uint8Array = new Uint8Array(0);
  /** The open calls, and the number of the event that began each. */
  private open: Int32Array = new Int32Array(0);
  private openedAt: Float64Array = new Float64Array(0);
  private depth = 0;
  private eventsBefore = 0;
  /** By function: its last call that was a check, and how many events before that the one before was. */
  private readonly checks: { at: number; step: number; call: number }[] = [];
  private delay: Held | undefined;
  private poll: Held | undefined;
  /** The event at which `poll` is over, unless that is its next check. */
  private pollEnd = Infinity;
  /** The open calls of functions that are known to loop. */
  private readonly loopers: (Held & { readonly isWaiting: boolean })[] = [];
  private current: Waiting | undefined;

  constructor(private readonly names: readonly string[]) {}

  scan(batch: EventBatch): Wait[] {
    this.reserve(batch.length);
    const waits: Wait[] = [];
    let start = 0;
    const close = (end: number) => {
      if (!this.current || end === start) return;
      const { asker, through, kind, call } = this.current;
      waits.push({ start, end, asker, through, kind, call });
    };
    for (let i = this.skip(batch, 0); i < batch.length; i = this.skip(batch, i + 1)) {
      const next = this.step(batch.kinds[i]!, batch.functions[i]!, this.eventsBefore + i);
      if (next === this.current) continue;
      close(i + 1);
      this.current = next;
      start = i + 1;
    }
    close(batch.length);
    this.eventsBefore += batch.length;
    return waits;
  }

  private reserve(events: number): void {
    const { names, roles } = this;
    if (this.hasRole.length < names.length) {
      this.hasRole = moveTo(new Uint8Array(2 * names.length), this.hasRole);
    }
    while (roles.length < names.length) {
      const role = waitRoleOf(names[roles.length]!);
      this.hasRole[roles.push(role) - 1] = role ? 1 : 0;
    }
    if (this.depth + events < this.open.length) return;
    this.open = moveTo(new Int32Array(2 * (this.depth + events + 1)), this.open);
    this.openedAt = moveTo(new Float64Array(this.open.length), this.openedAt);
  }

  /** Follows the stack up to and with the next event that may matter, and returns its index. */
  private skip({ length, kinds, origins, functions }: EventBatch, start: number): number {
    const { open, openedAt, hasRole, eventsBefore } = this;
    const { stray } = EventOrigin;
    const looperDepth = this.loopers.length > 0 ? this.loopers.at(-1)!.depth + 1 : -1;
    const watched = Math.max(looperDepth, this.poll ? this.poll.depth - 1 : -1) | 0;
    const pollEnd = Math.min(this.pollEnd - eventsBefore, length) | 0;
    let depth = this.depth | 0;
    let i = start | 0;
    for (const end = length | 0; i < end; i++) {
      if (origins[i] === stray) continue;
      const func = functions[i]!;
      // An exit writes above the top, where it does no harm, and so needs no branch.
      open[depth] = func;
      openedAt[depth] = eventsBefore + i;
      depth += 2 * kinds[i]! - 1;
      if (hasRole[func] === 1 || depth <= watched || i >= pollEnd) break;
    }
    this.depth = depth;
    return i;
  }

  /** Returns the wait that goes on after this event. */
  private step(kind: number, func: number, at: number): Waiting | undefined {
    const { depth, loopers } = this;
    if (this.delay && depth < this.delay.depth) this.delay = undefined;
    if (loopers.length > 0 && depth < loopers.at(-1)!.depth) loopers.pop();
    if (kind === EventKind.entry && !this.delay) this.enter(func, at);
    if (this.poll && (depth < this.poll.depth || at >= this.pollEnd)) {
      this.poll = undefined;
      this.pollEnd = Infinity;
    }
    const looper = loopers.at(-1);
    const own = looper?.isWaiting && looper.depth === depth ? looper : undefined;
    return this.delay ?? this.poll ?? own;
  }

  private enter(func: number, at: number): void {
    const { depth, loopers } = this;
    const role = this.roles[func];
    // With no call around it, a delay stands for whoever asked.
    const parent = Math.max(0, depth - 2);
    const asker = this.open[parent]!;
    const call = this.openedAt[parent]!;
    const isCheck = role === "check" || loopers.at(-1)?.depth === depth - 1;
    if (isCheck && depth > 1) this.check(func, at, asker, call);
    if (role === "delay" || role === "poll") {
      this.delay = { asker, through: func, kind: role, call, depth };
    } else if (role === "waiter" || role === "retrier") {
      const isWaiting = role === "waiter";
      loopers.push({ asker: func, through: func, kind: "poll", call: at, depth, isWaiting });
    }
  }

  private check(func: number, at: number, asker: number, call: number): void {
    this.checks[func] ??= { at, step: 0, call: -1 };
    const last = this.checks[func];
    const step = last.call === call ? at - last.at : Infinity;
    const isSteady = step === last.step && step <= MAX_POLL_EVENTS;
    last.at = at;
    last.step = step;
    last.call = call;
    if (!isSteady) return;
    const depth = this.depth - 1;
    if (this.poll && this.poll.depth < depth) return;
    if (this.poll?.call !== call) this.poll = { asker, through: func, kind: "poll", call, depth };
    this.pollEnd = Math.max(at + step, this.pollEnd === Infinity ? 0 : this.pollEnd);
  }
}
