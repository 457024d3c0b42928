import { fail } from "@ub/diagnostics";
import { formatCount } from "@ub/text";
import { CLOCK_MASK, KIND_SHIFT, TEXT_BASE_RECORD } from "../dump/format";
import type { DumpList } from "../dump/words";
import { Ceiling } from "../extent/ceiling";
import type { Findings } from "../extent/measure";
import { Stalls } from "../extent/stalls";
import { MAX_CALL_DEPTH } from "../limits";
import type { FunctionTable } from "../symbols/function-table";
import type { Shifts } from "../symbols/shifts";
import { hex } from "../symbols/site";
import type { EventsOptions } from "../trace";
import { type Role, U_BOOT } from "../u-boot";
import { EventKind, EventOrigin } from "./batch";
import { Clock } from "./clock";
import type { DepthLimit } from "./depth-limit";
import { Gaps, LONG_STEP_US, type Suspect } from "./gaps";
import { Jumps } from "./jumps";
import { NO_REPAIRS, type Repairs } from "./repairs";
import { Threads } from "./threads";
import { isUnwritten } from "./unwritten";
import type { Workspace } from "./workspace";

/** One pass over a dump's records, which turns them into balanced events. */
export class Pairing {
  readonly clock: Clock = new Clock();
  recordsRead = 0;
  private readonly counts = { ...NO_REPAIRS };
  private readonly gaps: Gaps;
  private readonly threads: Threads;
  private readonly jumps: Jumps;
  private readonly stalls = new Stalls();
  private list!: DumpList;
  /** The index in `list` of the first record in the workspace. */
  private first = 0;
  private startUs: number | undefined;
  /** How many open calls outlast the gap before the next record, if the dump tells of one. */
  private keptCalls: number | undefined;
  /** Early tracing has a depth limit of its own. */
  private earlyCeiling: Ceiling | undefined;
  private ceiling = new Ceiling();
  /** The recorder's depth less the stack's, which repairs make differ. */
  private depthBias = 0;
  /** Unwritten records since the last real one. They are damage, unless the hand-over left them. */
  private unwritten = 0;

  /** `depthLimit` is there for the old layouts only. */
  constructor(
    private readonly table: FunctionTable,
    private readonly workspace: Workspace,
    private readonly shifts: Shifts,
    private readonly depthLimit: DepthLimit | undefined,
    private readonly options: EventsOptions,
  ) {
    this.gaps = new Gaps(table, workspace.stack);
    this.threads = new Threads(workspace, table.roles);
    this.jumps = new Jumps(table, workspace.stack);
  }

  startList(list: DumpList): void {
    this.list = list;
    this.first = 0;
    if (list.keptCalls !== undefined && this.startUs !== undefined) {
      this.keptCalls = Math.min(list.keptCalls, this.keptCalls ?? Infinity);
    }
    this.shifts.startList(list);
  }

  /** Replaces the workspace's events with those of the records in its first `end` words. */
  pair(end: number): void {
    const { workspace, clock, shifts } = this;
    const callers = this.options.callers ?? false;
    const { words, stack } = workspace;
    const depth = stack.depth + this.depthBias;
    let sampled = 0;
    this.clearEvents();
    for (let at = 0; at < end; at += 3) {
      if (this.isRegular()) at = workspace.pairRegular(at, end, clock, shifts.current, callers);
      if (at === end) break;
      const kind = words[at + 2]! >>> KIND_SHIFT;
      this.depthBias += stack.depth + (kind > EventKind.entry ? 0 : 2 * kind - 1);
      const role = this.pairOne(at);
      this.depthBias -= stack.depth;
      if (role === "handover" && kind === EventKind.exit && !this.earlyCeiling) {
        this.ceiling.sample(words, 0, at, this.recordsRead, depth);
        [this.earlyCeiling, this.ceiling, sampled] = [this.ceiling, new Ceiling(), at];
      }
    }
    this.ceiling.sample(words, sampled, end, this.recordsRead, depth);
    this.stalls.sample(words, end, this.recordsRead);
    this.first += end / 3;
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
  finish(): { repairs: Repairs; findings: Findings } {
    const { stack } = this.workspace;
    const findings = this.findings();
    this.clearEvents();
    while (stack.depth > 0) this.add(EventKind.exit, EventOrigin.edge, stack.pop());
    const repairs = {
      ...this.counts,
      damagedRecords: this.counts.damagedRecords + this.unwritten,
      openAtEnd: findings.open.length,
      clockWraps: this.clock.wraps,
      clockStepsBack: this.clock.stepsBack,
      unknownFunctions: this.table.unknown.length,
    };
    return { repairs, findings };
  }

  private findings(): Findings {
    const { table, counts, gaps, threads } = this;
    const { functions, depth } = this.workspace.stack;
    const hasThreads = threads.count > 1 || table.roles.includes("threadCreate");
    return {
      startUs: this.startUs ?? 0,
      endUs: this.clock.nowUs,
      gaps: gaps.listed,
      unrecordedUs: gaps.unrecordedUs,
      stalledRecords: this.stalls.finish(),
      threads: threads.count,
      threadsMixed: threads.lost || (hasThreads && counts.skippedExits + counts.strayExits > 0),
      shifts: Array.from(this.shifts.used, (shift) => hex(shift >>> 0)),
      open: Array.from(functions.subarray(0, depth)).reverse(),
      depthOptions: table.exact ? [] : this.depthOptions(),
    };
  }

  private depthOptions(): string[] {
    const { depthLimit, earlyDepthLimit } = U_BOOT.options;
    return [
      ...(this.ceiling.isEvident() || this.counts.callsAtDepthLimit > 0 ? [depthLimit] : []),
      ...(this.earlyCeiling?.isEvident() ? [earlyDepthLimit] : []),
    ];
  }

  /** Whether the next record needs no thought, if it looks ordinary. */
  private isRegular(): boolean {
    if (this.jumps.isPending() || this.depthLimit || this.unwritten > 0) return false;
    return this.startUs !== undefined && this.keptCalls === undefined;
  }

  private clearEvents(): void {
    const { events } = this.workspace;
    // The regular loop relies on this, and writes no origins.
    events.origins.fill(EventOrigin.recorded, 0, events.length);
    events.length = 0;
    this.workspace.reserve();
  }

  /** The rules in full. The regular loop is a short cut through them. */
  private pairOne(at: number): Role | undefined {
    const { words, stack } = this.workspace;
    const kind = words[at + 2]! >>> KIND_SHIFT;
    const { list, table, clock, shifts } = this;
    if (isUnwritten(table, this.workspace, at, clock, shifts.current)) {
      this.unwritten++;
      return undefined;
    }
    const atDepthLimit = this.depthLimit?.step(kind);
    if (kind > EventKind.entry) {
      if (kind !== TEXT_BASE_RECORD || !this.depthLimit) this.counts.damagedRecords++;
      return undefined;
    }
    const record = this.first + at / 3;
    const lastUs = clock.nowUs;
    const timeUs = clock.advance(words[at + 2]! & CLOCK_MASK, this.recordsRead + at / 3);
    this.startUs ??= timeUs;
    const func = table.numberOf(shifts.follow(words[at]!, list, record));
    const shift = shifts.current;
    const callerOffset = words[at + 1]! - shift;
    const role = table.roles[func];
    if (role !== "handover") this.counts.damagedRecords += this.unwritten;
    this.unwritten = 0;
    if (role) this.threads.before(kind, role, timeUs);
    const kept = this.jumps.before(kind, func, callerOffset) ?? stack.depth;
    while (stack.depth > kept) this.add(EventKind.exit, EventOrigin.inferred, stack.pop());
    const isLate = timeUs - lastUs >= LONG_STEP_US && role !== "threadStart";
    if (role === "handover" || isLate || this.keptCalls !== undefined) {
      this.bridgeGap({ list, record, shift, kind, func, callerOffset, lastUs, timeUs });
    }

    if (kind === EventKind.exit) {
      this.exit(func, callerOffset);
      return role;
    }
    this.add(EventKind.entry, EventOrigin.recorded, func, callerOffset);
    if (atDepthLimit) {
      this.add(EventKind.exit, EventOrigin.inferred, func);
      this.counts.callsAtDepthLimit++;
    } else {
      stack.push(func);
      if (role === "jumper") this.jumps.expect();
    }
    return role;
  }

  /** If records were lost before this one, ends the calls there and makes the gap a call itself. */
  private bridgeGap(suspect: Suspect): void {
    if (this.keptCalls !== undefined) this.gaps.note(suspect, "lost-blocks");
    const depth = this.keptCalls ?? this.gaps.before(suspect);
    this.keptCalls = undefined;
    if (depth === undefined) return;
    const { stack, events } = this.workspace;
    this.workspace.reserve(1);
    while (stack.depth > depth) {
      events.push(EventKind.exit, EventOrigin.inferred, stack.pop(), suspect.lastUs, 0);
    }
    events.push(EventKind.entry, EventOrigin.inferred, this.table.unrecorded(), suspect.lastUs, 0);
    this.add(EventKind.exit, EventOrigin.inferred, this.table.unrecorded());
    this.threads.afterRepair();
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
    this.threads.afterRepair();
  }

  private add(kind: number, origin: number, func: number, callerOffset = 0): void {
    this.workspace.events.push(kind, origin, func, this.clock.nowUs, callerOffset);
  }
}
