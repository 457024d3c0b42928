import {
  buildTrace,
  buildTraceStats,
  EventKind,
  EventOrigin,
  formatTraceStats,
  listShortfalls,
  parseTraceStats,
  readDump,
  readSymbols,
  type Trace,
  UNRECORDED,
  writeDump,
} from "@ub/trace-format";
import { describe, expect, test } from "vitest";
import { Board, TEXT_BASE } from "./board";
import { codesOf, scriptOf, summaryOf } from "./fixture";

/** Each function's time on the stack, and its calls. */
function totalsOf(trace: Trace): Record<string, [us: number, calls: number]> {
  const totals: Record<string, [number, number]> = {};
  for (const { length, kinds, origins, functions, timesUs } of trace.events()) {
    for (let i = 0; i < length; i++) {
      const name = trace.names[functions[i]!]!;
      totals[name] ??= [0, 0];
      const isEntry = kinds[i] === EventKind.entry;
      totals[name][0] += isEntry ? -timesUs[i]! : timesUs[i]!;
      if (isEntry && origins[i] !== EventOrigin.switched) totals[name][1]++;
    }
  }
  return totals;
}

interface Boot {
  loadShift?: number;
  relocShift?: number;
  overflowsEarly?: boolean;
  /** The words of records that the hand-over counts and does not copy. */
  unwritten?: readonly number[][];
}

function boot({
  loadShift = 0,
  relocShift = 0,
  overflowsEarly = false,
  unwritten = [],
}: Boot = {}): Board {
  const board = new Board();
  board.shift = loadShift;
  board.repeat(30, (i) => board.call(`early_${i}`, 10));
  board.call("serial_init", () => {
    board.call("uart_setup", 40);
    board.recording = !overflowsEarly;
    board.call("uart_drain", 60);
  });
  board.call("dram_init", 9000);
  board.shift = relocShift;
  board.enter("board_init_r");
  board.enter("initcall_run_r");
  board.call("initr_trace", () => {
    board.recording = true;
    for (const words of unwritten) board.addWords(words);
  });
  board.call("initr_reloc", () => {
    board.shift = 0;
  });
  board.repeat(40, (i) => board.call(`late_${i}`, 20));
  board.enter("do_trace");
  return board;
}

describe("one boot has several bases", () => {
  test.each([
    ["relocated upwards", 0, 0x1db19000],
    ["relocated downwards", 0, -0x3f000000],
    ["relocated by no whole page", 0, 0x7654320],
    ["position-independent", 0x40400000, 0x5df19000],
    ["loaded less than its own size away", 0x2000, 0x10000000],
  ])("%s", (_, loadShift, relocShift) => {
    const trace = boot({ loadShift, relocShift }).trace();
    expect(scriptOf(trace)).toBe(scriptOf(boot().trace()));
    expect(scriptOf(trace, { batchSize: 7 })).toBe(scriptOf(trace));
    const { coverage, diagnostics } = summaryOf(trace);
    expect([...trace.diagnostics, ...diagnostics]).toEqual([]);
    const shifts = [loadShift, relocShift].filter(Boolean);
    expect(coverage!.shifts).toEqual(shifts.map((shift) => `0x${(shift >>> 0).toString(16)}`));
  });

  test("a base that too few records show is asked for, and can be told", () => {
    const board = new Board();
    board.shift = 0x30000000;
    board.call("lonely", 5);
    board.shift = 0;
    board.repeat(9, (i) => board.call(`late_${i}`, 20));
    expect(summaryOf(board.trace()).diagnostics).toMatchObject([
      { code: "unknown-functions", fix: expect.stringContaining("--run-address") },
    ]);
    const told = board.trace({ runAddresses: [BigInt(TEXT_BASE + 0x30000000)] });
    expect(totalsOf(told).lonely).toEqual([5, 1]);
  });

  test.each([
    ["has other sizes", (address: number, i: number) => address + 16 * i],
    [
      "has all but the start moved by a page",
      (address: number, i: number) => address + (i && 4096),
    ],
  ])("the map of a build that %s is still refused", (_, move) => {
    const board = boot({ relocShift: 0x1db19000 });
    let i = 0;
    const map = board.map().replace(/^\w+/gm, (hex) => move(Number(`0x${hex}`), i++).toString(16));
    const read = () => scriptOf(buildTrace(readDump(board.dump()), readSymbols(map)));
    expect(read).toThrow(/does not match the build/);
  });
});

describe("a gap", () => {
  test.each([0, 0x1db19000])("of the early buffer blames nobody (shift %i)", (relocShift) => {
    const trace = boot({ overflowsEarly: true, relocShift }).trace();
    expect(totalsOf(trace)).toMatchObject({ serial_init: [40, 1], [UNRECORDED]: [9060, 1] });
    const { coverage, diagnostics } = summaryOf(trace);
    expect(coverage!.gaps).toEqual([{ startUs: 1340, endUs: 10400, cause: "early-buffer" }]);
    expect(diagnostics).toMatchObject([
      { code: "trace-gap", severity: "warning", fix: "raise CONFIG_TRACE_EARLY_SIZE" },
    ]);
    const { stats } = buildTraceStats(trace);
    expect(parseTraceStats(JSON.stringify(stats))).toEqual(stats);
    expect(formatTraceStats(stats)).toMatch(/lacks the records of 9.06 ms.*early buffer/);
  });

  test("elsewhere shows in the callers, and ends only the calls that it must", () => {
    const board = new Board();
    board.call("main", () => {
      board.call("bystander", () => {
        board.call("leaf", 5);
        board.recording = false;
      });
      board.call("slow", () => {
        board.nowUs += 5000;
        board.recording = true;
        board.call("leaf", 7);
      });
    });
    const totals = totalsOf(board.trace());
    expect(totals).toMatchObject({ bystander: [5, 1], leaf: [12, 2], [UNRECORDED]: [5000, 1] });
    expect(summaryOf(board.trace()).coverage!.gaps).toMatchObject([{ cause: "unknown" }]);
  });

  test.each([3, 1000])("keeps a caller that is %i calls below the top", (depth) => {
    const board = new Board();
    board.call("main", () => {
      board.repeat(depth, () => board.enter("bystander"));
      board.stack.length = 1;
      board.nowUs += 5000;
      board.call("leaf", 7);
    });
    expect(totalsOf(board.trace())).toMatchObject({ main: [5007, 1], [UNRECORDED]: [5000, 1] });
  });

  test("is not a long wait under a function that is not traced", () => {
    const board = new Board();
    board.call("main", () => {
      board.stack.push("untraced");
      board.nowUs += 5000;
      board.call("leaf", 7);
      board.stack.pop();
    });
    expect(totalsOf(board.trace())).toEqual({ main: [5007, 1], leaf: [7, 1] });
  });
});

describe("records that were never written", () => {
  const blank = Array(50).fill([0, 0, 0]);
  const noise = Array.from({ length: 30 }, (_, i) =>
    [1, 2, 3].map((word) => Math.imul(3 * i + word, 0x9e3779b1) >>> (word === 3 ? 1 : 0)),
  );

  test.each([
    ["zeros", { unwritten: blank }],
    ["what RAM held", { unwritten: noise }],
    ["zeros after an overflow", { unwritten: blank, overflowsEarly: true }],
  ])("change nothing in the hand-over: %s", (_, options) => {
    const [trace, clean] = [options, { ...options, unwritten: [] }].map((one) =>
      boot({ ...one, relocShift: 0x1db19000 }).trace(),
    );
    expect(scriptOf(trace!)).toBe(scriptOf(clean!));
    expect(summaryOf(trace!).diagnostics).toEqual(summaryOf(clean!).diagnostics);
  });

  test("are damage anywhere else, and do not move the clock", () => {
    const board = new Board();
    board.call("main", () => {
      board.call("leaf", 5);
      for (const words of blank) board.addWords(words);
      board.call("leaf", 7);
    });
    expect(totalsOf(board.trace())).toEqual({ main: [12, 1], leaf: [12, 2] });
    expect(summaryOf(board.trace()).repairs).toMatchObject({ damagedRecords: 50, strayExits: 0 });
  });
});

describe("a longjmp", () => {
  function jump(jumper: string, callsNext: boolean): Trace {
    const board = new Board();
    board.call("probe", () => {
      for (const name of ["try_it", "handle_trap", jumper]) board.enter(name);
      board.call("tidy", 3);
      board.stack.length = 1;
      if (callsNext) board.call("next", 20);
    });
    board.call("later", 5);
    return board.trace();
  }

  test.each([
    ["_exit_trap", true],
    ["efi_exit", false],
    ["entry_non_secure", true],
  ])("of %s ends the calls that it leaves, and is no fault", (jumper, callsNext) => {
    const trace = jump(jumper, callsNext);
    expect(totalsOf(trace)).toMatchObject({ try_it: [3, 1], [jumper]: [3, 1], later: [5, 1] });
    expect(summaryOf(trace).diagnostics).toEqual([]);
  });

  test("of any other function is a repair", () => {
    expect(summaryOf(jump("unheard_of", true)).repairs.skippedExits).toBe(3);
  });
});

describe("a depth limit", () => {
  function nested(board: Board): void {
    const work = () =>
      board.repeat(12, (i) => board.call(`step_${i % 4}`, () => board.call("leaf", 2)));
    work();
    board.call("outer", () => board.call("inner", work));
  }

  test.each([
    [Infinity, Infinity, undefined],
    [Infinity, 2, "raise CONFIG_TRACE_CALL_DEPTH_LIMIT"],
    [2, Infinity, "raise CONFIG_TRACE_EARLY_CALL_DEPTH_LIMIT"],
  ])("of %d early and %d later names its option", (early, late, fix) => {
    const board = new Board();
    board.depthLimit = early;
    nested(board);
    board.call("initr_trace");
    board.depthLimit = late;
    nested(board);
    const notes = fix ? [{ code: "trace-depth-limited", severity: "note", fix }] : [];
    expect(summaryOf(board.trace()).diagnostics).toMatchObject(notes);
  });

  test("is not seen in the bottom of a recursion, unless the board says so", () => {
    const board = new Board();
    const descend = (left: number) => board.call("descend", left ? () => descend(left - 1) : 1);
    board.repeat(20, () => descend(6));
    expect(summaryOf(board.trace()).coverage!.depthLimited).toBe(false);
    const told = summaryOf(board.trace({ told: { tooDeepRecords: 1234 } }));
    expect(told.diagnostics[0]!.message).toContain("1,234 records below the depth limit");
  });
});

describe("the end of a trace", () => {
  function cut(records: number, slack = 0): Trace {
    const board = boot();
    for (const column of Object.values(board.records)) column.length = records;
    const bytes = Buffer.concat([board.dump(), Buffer.alloc(slack, 0xee)]);
    return buildTrace(readDump(bytes), readSymbols(board.map()));
  }

  test.each([
    ["paused", () => boot().trace(), undefined],
    ["early", () => cut(81), /ends in late_3 and not in the 'trace' command/],
    ["truncated", () => cut(81, 8), /truncated by 'trace calls'/],
    ["buffer-full", () => boot().trace({ told: { droppedRecords: 9 } }), /9 more records/],
  ])("is %s", (ending, make, words) => {
    const coverage = summaryOf(make()).coverage!;
    expect(coverage.ending).toBe(ending);
    const messages = listShortfalls(coverage).map(({ message }) => message);
    expect(messages).toEqual(words ? [expect.stringMatching(words)] : []);
  });
});

describe("a clock", () => {
  const stalledRecords = (tickUs: number, stepUs: (call: number) => number) => {
    const board = Object.assign(new Board(), { tickUs });
    board.repeat(3000, (i) => board.call("work", stepUs(i)));
    return summaryOf(board.trace()).coverage!.stalledRecords;
  };

  test("that stops, for good or for a while, is found", () => {
    expect(stalledRecords(1, (i) => (i < 1000 ? 1 : 0))).toBeCloseTo(4000, -3);
    expect(stalledRecords(1, (i) => (i < 1000 || i > 1500 ? 1 : 0))).toBeCloseTo(1000, -3);
  });

  test("that is only coarse has not stopped", () => {
    expect([100, 1000, 2500].map((tickUs) => stalledRecords(tickUs, () => 1))).toEqual([0, 0, 0]);
  });
});

describe("threads", () => {
  /** Two threads work in turns, twice each, while the main one waits. */
  function threads(from = 0): Trace {
    const board = new Board();
    const stacks: string[][] = [board.stack, [], []];
    const switchTo = (thread: number) => {
      board.stack = stacks[thread]!;
      if (board.stack.length > 0) board.exit();
      else for (const name of ["uthread_trampoline", `job_${thread}`]) board.enter(name);
    };
    const turn = (thread: number, us: number) => {
      board.enter("uthread_resume");
      switchTo(thread);
      board.call(`work_${thread}`, us);
    };
    board.call("do_wait", () => {
      for (const [i, thread] of [1, 2, 0, 1].entries()) turn(thread, 100 * (i + 1));
      board.exit();
      switchTo(0);
      turn(2, 1000);
      board.exit();
      switchTo(0);
    });
    for (const column of Object.values(board.records)) column.splice(0, from);
    return board.trace();
  }

  test("are kept apart, and a call has only the time in which its thread ran", () => {
    const totals = totalsOf(threads());
    expect(totals).toMatchObject({ do_wait: [2000, 1], job_1: [500, 1], job_2: [1200, 1] });
    expect(summaryOf(threads())).toMatchObject({ coverage: { threads: 3 }, diagnostics: [] });
  });

  test("are named as the cause where the records cannot tell them apart", () => {
    expect(codesOf(summaryOf(threads(10)).diagnostics)).toContain("trace-threads");
  });
});

test("exact offsets keep apart functions that share a site", () => {
  const map = "1000 T _start\n1101 T tiny\n1108 T small\n110f T neighbour\n1200 T _etext\n";
  const records = {
    kinds: [1, 0, 1, 0, 1, 0],
    functionOffsets: [0x101, 0x101, 0x108, 0x108, 0x10f, 0x10f],
    callerOffsets: Array(6).fill(5),
    timesUs: [1, 2, 3, 4, 5, 6],
  };
  const trace = buildTrace(readDump(Buffer.concat([...writeDump([[records]])])), readSymbols(map));
  expect(Object.keys(totalsOf(trace))).toEqual(["tiny", "small", "neighbour"]);
});
