import { fail } from "@ub/diagnostics";
import { formatCount } from "@ub/text";
import { CLOCK_MASK, KIND_SHIFT, TEXT_BASE_RECORD } from "../dump/format";
import { MAX_CALL_DEPTH } from "../limits";
import type { FunctionTable } from "../symbols/function-table";
import type { EventsOptions } from "../trace";
import { EventKind, EventOrigin } from "./batch";
import { Clock } from "./clock";
import type { DepthLimit } from "./depth-limit";
import { NO_REPAIRS, type Repairs } from "./repairs";
import type { Workspace } from "./workspace";

/** One pass over a dump's records, which turns them into balanced events. */
export class Pairing {
  readonly clock: Clock = new Clock();
  recordsRead = 0;
  private readonly counts = { ...NO_REPAIRS };

  /** `depthLimit` is there for the old layouts only. */
  constructor(
    private readonly table: FunctionTable,
    private readonly workspace: Workspace,
    private readonly depthLimit: DepthLimit | undefined,
    private readonly options: EventsOptions,
  ) {}

  /** Replaces the workspace's events with those of the records in its first `end` words. */
  pair(end: number): void {
    const { workspace, clock } = this;
    const callers = this.options.callers ?? false;
    this.clearEvents();
    for (let at = 0; at < end; at += 3) {
      if (!this.depthLimit) at = workspace.pairRegular(at, end, clock, callers);
      if (at < end) this.pairOne(at);
    }
    this.recordsRead += end / 3;
    if (workspace.stack.depth > MAX_CALL_DEPTH) {
      fail({
        code: "trace-too-deep",
        place: { file: this.table.dump.file },
        message: `calls nest deeper than the limit of ${formatCount(MAX_CALL_DEPTH)}`,
        fix: "check that the recorder writes exits as well as entries",
      });
    }
  }

  /** Replaces the workspace's events with the exits of the calls that are still open. */
  finish(): Repairs {
    const { stack } = this.workspace;
    const openAtEnd = stack.depth;
    this.clearEvents();
    while (stack.depth > 0) this.add(EventKind.exit, EventOrigin.edge, stack.pop());
    return {
      ...this.counts,
      openAtEnd,
      clockWraps: this.clock.wraps,
      clockStepsBack: this.clock.stepsBack,
      unknownFunctions: this.table.unknown.length,
    };
  }

  private clearEvents(): void {
    const { events } = this.workspace;
    // The regular loop relies on this, and writes no origins.
    events.origins.fill(EventOrigin.recorded, 0, events.length);
    events.length = 0;
    this.workspace.reserve();
  }

  /** The rules in full. The regular loop is a short cut through them. */
  private pairOne(at: number): void {
    const { words, stack } = this.workspace;
    const kind = words[at + 2]! >>> KIND_SHIFT;
    const atDepthLimit = this.depthLimit?.step(kind);
    if (kind > EventKind.entry) {
      if (kind !== TEXT_BASE_RECORD || !this.depthLimit) this.counts.damagedRecords++;
      return;
    }
    this.clock.advance(words[at + 2]! & CLOCK_MASK, this.recordsRead + at / 3);
    const func = this.table.numberOf(words[at]!);
    if (kind === EventKind.exit) {
      this.exit(func, words[at + 1]!);
      return;
    }
    this.add(EventKind.entry, EventOrigin.recorded, func, words[at + 1]!);
    if (atDepthLimit) {
      this.add(EventKind.exit, EventOrigin.inferred, func);
      this.counts.callsAtDepthLimit++;
    } else {
      stack.push(func);
    }
  }

  private exit(func: number, callerOffset: number): void {
    const { stack } = this.workspace;
    if (!stack.has(func)) {
      this.counts[stack.depth === 0 ? "openAtStart" : "strayExits"]++;
      if (this.options.strayExits) this.add(EventKind.exit, EventOrigin.stray, func, callerOffset);
      return;
    }
    while (stack.top() !== func) {
      this.add(EventKind.exit, EventOrigin.inferred, stack.pop());
      this.counts.skippedExits++;
    }
    this.add(EventKind.exit, EventOrigin.recorded, stack.pop(), callerOffset);
  }

  private add(kind: number, origin: number, func: number, callerOffset = 0): void {
    this.workspace.events.push(kind, origin, func, this.clock.nowUs, callerOffset);
  }
}
