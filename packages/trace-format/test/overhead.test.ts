import {
  calibrateOverhead,
  estimateOverhead,
  filterTrace,
  markTrace,
  removeOverhead,
  type Trace,
  waitFinder,
} from "@ub/trace-format";
import { describe, expect, test } from "vitest";
import { Board } from "./board";
import { codesOf, scriptOf, summaryOf, traceOf } from "./fixture";

function timesOf(trace: Trace, batchSize?: number): number[] {
  const times: number[] = [];
  for (const { length, timesUs } of trace.events({ batchSize })) {
    times.push(...timesUs.subarray(0, length));
  }
  return times;
}

function lengthOf(trace: Trace, name: string): number {
  const at = (sign: string) =>
    Number(new RegExp(`\\${sign}${name}@(\\d+)`).exec(scriptOf(trace))![1]);
  return at("-") - at("+");
}

/** Takes 400 us in 4,000 short calls, 3 ms in one, and 2 ms in each of two kinds of wait. */
function boot(recordUs: number, tickUs = 1): Board {
  const board = Object.assign(new Board(), { recordUs, tickUs });
  const until = (us: number, check: string) => {
    for (const endUs = board.nowUs + us; board.nowUs < endUs; ) board.call(check, 1.5);
  };
  const mark = (name: string) => board.call(name, () => board.call("bootstage_mark_name"));
  mark("initf_bootstage");
  board.call("scan", () => board.repeat(4000, (i) => board.call(`next_${i % 3}`, 0.1)));
  board.call("clear", 3000);
  mark("initr_bootstage");
  board.call("reset_phy", () => board.call("udelay", () => until(2000, "schedule")));
  board.call("send", () => until(2000, "read_status"));
  mark("main_loop");
  return board;
}

describe("removeOverhead", () => {
  test.each([
    [0.43, 1],
    [0.07, 1],
    [6.5, 1],
    [0.43, 30],
  ])("of %d us a record, with a tick of %d us, gives the true times", (recordUs, tickUs) => {
    const trace = removeOverhead(boot(recordUs, tickUs).trace(), recordUs);
    const truth = { scan: 400, clear: 3000, reset_phy: 2000, send: 2000 };
    for (const [name, us] of Object.entries(truth)) {
      const slackUs = 2 * tickUs + 8 * recordUs + 2;
      expect(Math.abs(lengthOf(trace, name) - us), name).toBeLessThanOrEqual(slackUs);
    }
  });

  test("keeps the events, in whole microseconds that never go back, however much is taken", () => {
    const traced = boot(0.43).trace();
    const trace = removeOverhead(traced, 50);
    const plain = (one: Trace) => scriptOf(one).replace(/@\d+/g, "");
    expect(plain(trace)).toBe(plain(traced));
    const times = timesOf(trace);
    expect(times).toEqual(times.map(Math.floor).sort((a, b) => a - b));
    expect(timesOf(trace, 13)).toEqual(times);
    // What the short calls cannot give is not taken from the long one.
    expect(lengthOf(trace, "clear")).toBeGreaterThan(2800);
    const { endUs, overheadUs } = summaryOf(trace);
    expect([endUs, endUs + overheadUs!]).toEqual([times.at(-1), summaryOf(traced).endUs]);
  });

  test("takes out the copying of the early records", () => {
    const board = new Board();
    board.call("initr_trace", 4000);
    expect(lengthOf(removeOverhead(board.trace(), 0), "initr_trace")).toBe(0);
  });

  test("moves the marks with the calls, and says that it estimates", () => {
    const traced = boot(0.43).trace();
    const madeAt = (trace: Trace) => Number(/\+main_loop@\d+ \S+@(\d+)/.exec(scriptOf(trace))![1]);
    const marks = [
      { name: "reset", timeUs: 0 },
      { name: "main_loop", timeUs: madeAt(traced) },
      { name: "later", timeUs: madeAt(traced) + 900 },
    ];
    const trace = removeOverhead(markTrace(traced, marks), 0.43);
    const expected = [0, madeAt(trace), madeAt(trace) + 900];
    expect(trace.marks!.map(({ timeUs }) => timeUs)).toEqual(
      expected.map((us) => expect.closeTo(us, -0.7)),
    );
    expect(codesOf(trace.diagnostics)).toEqual(["overhead-estimate"]);
  });

  test("refuses what it cannot correct", async () => {
    const trace = boot(0.43).trace();
    expect(() => removeOverhead(traceOf("+a@1 -a@2"))).toThrow(/too few calls/);
    expect(() => removeOverhead(trace, -1)).toThrow(/^overhead must/);
    expect(() => removeOverhead(trace, "0.4us" as never)).toThrow(/^overhead must/);
    expect(() => removeOverhead(removeOverhead(trace))).toThrow(/^trace must/);
    const hidden = await filterTrace(trace, { hide: ["next"] });
    expect(() => removeOverhead(hidden)).toThrow(/^trace must/);
  });
});

test.each([0.07, 0.43, 6.5])("the cheapest steps show a cost of %d us", (recordUs) => {
  const { recordUs: found, source } = estimateOverhead(boot(recordUs).trace())!;
  expect(source).toBe("records");
  expect(Math.abs(found - recordUs)).toBeLessThan(0.03);
});

describe("calibrateOverhead", () => {
  const marksAt = (...times: number[]) =>
    ["board_init_f", "board_init_r", "main_loop"].map((name, i) => ({ name, timeUs: times[i]! }));

  test("trusts the stage with many records, and not one whose waits differ", () => {
    const untraced = { marks: marksAt(50, 3450, 4000), accumulated: [] };
    const overhead = calibrateOverhead(boot(0.43).trace(), untraced);
    expect(overhead).toEqual({ recordUs: expect.closeTo(0.43, 2), source: "bootstage" });
  });

  test("uses accumulated times", () => {
    const board = Object.assign(new Board(), { recordUs: 2 });
    board.call("initr_dm", () => {
      board.call("bootstage_start");
      board.repeat(1000, () => board.call("bind", 1));
      board.call("bootstage_accum");
    });
    const untraced = { marks: [], accumulated: [{ name: "dm_r", totalUs: 1000 }] };
    expect(calibrateOverhead(board.trace(), untraced).recordUs).toBeCloseTo(2, 1);
  });

  test.each([
    ["a traced boot", marksAt(0, 6840, 10840), /was traced too/],
    ["other stages", [{ name: "spl", timeUs: 5 }], /no stage/],
  ])("refuses the marks of %s", (_, marks, words) => {
    expect(() => calibrateOverhead(boot(0.43).trace(), { marks, accumulated: [] })).toThrow(words);
  });
});

describe("waitFinder", () => {
  function waitsIn(body: (board: Board) => void, batchSize?: number): Record<string, number> {
    const board = new Board();
    board.call("driver", () => body(board));
    board.call("after", 1000);
    const trace = board.trace();
    const find = waitFinder(trace);
    const found: Record<string, number> = {};
    let lastUs = 0;
    for (const batch of trace.events({ batchSize })) {
      for (const { start, end, asker, through, kind } of find(batch)) {
        const key = `${trace.names[asker]} ${kind} ${trace.names[through]}`;
        const fromUs = batch.timesUs[start - 1] ?? lastUs;
        found[key] = (found[key] ?? 0) + batch.timesUs[end - 1]! - fromUs;
      }
      lastUs = batch.timesUs[batch.length - 1]!;
    }
    return found;
  }
  const loop = (name: string) => (board: Board) => board.repeat(12, () => board.call(name, 10));

  test.each<[string, (board: Board) => void, object]>([
    [
      "the outermost delay",
      (board) => board.call("mdelay", () => board.call("udelay", 70)),
      { "driver delay mdelay": 70 },
    ],
    [
      "U-Boot's own loop",
      (board) => board.call("wait_for_bit_le32", 70),
      { "driver poll wait_for_bit_le32": 70 },
    ],
    [
      "a loop on the clock, from its third turn",
      loop("get_timer"),
      { "driver poll get_timer": 100 },
    ],
    ["a loop on a status", loop("is_busy.isra.0"), { "driver poll is_busy.isra.0": 100 }],
    [
      "a function that waits by itself",
      (board) => board.call("pll_wait_lock", 70),
      { "pll_wait_lock poll pll_wait_lock": 70 },
    ],
    [
      "a full serial port",
      (board) => board.call("_serial_putc", () => loop("uart_putc")(board)),
      { "_serial_putc poll uart_putc": 100 },
    ],
    ["nothing in a loop at work", loop("fdt_next_tag"), {}],
    ["nothing in a name that only has 'delay' in it", loop("print_boot_delay"), {}],
    [
      "nothing in checks by separate calls",
      (board) => board.repeat(12, () => board.call("show", () => board.call("get_status", 10))),
      {},
    ],
    [
      "nothing in checks with much work between",
      (board) =>
        board.repeat(5, () => {
          board.call("get_timer", 1);
          board.repeat(100, () => board.call("work", 1));
        }),
      {},
    ],
  ])("finds %s", (_, body, expected) => {
    expect(waitsIn(body)).toEqual(expected);
    expect(waitsIn(body, 3)).toEqual(expected);
  });
});
