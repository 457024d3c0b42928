import {
  buildCallTree,
  buildDiff,
  buildReport,
  buildSummary,
  checkGrowth,
  formatReport,
  formatSummary,
  parseReport,
  parseSummary,
  type SummaryPart,
  type SummaryRow,
} from "@ub/call-tree";
import { filterTrace, markTrace, removeOverhead } from "@ub/trace-format";
import { describe, expect, test } from "vitest";
import { Board } from "../../trace-format/test/board";

function boot(recordUs = 0): Board {
  const board = Object.assign(new Board(), { recordUs });
  const probe = (driver: () => void, toPlat = () => {}, after = () => {}) =>
    board.call("device_probe", () => {
      board.call("device_of_to_plat", toPlat);
      board.call("uclass_pre_probe_device");
      board.call("clk_set_defaults");
      driver();
      board.call("uclass_post_probe_device", after);
      board.call("pinctrl_select_state");
    });
  const command = (name: string, body: number | (() => void)) =>
    board.call("cmd_call", () => board.call("cmd_always_repeatable", () => board.call(name, body)));

  board.call("initf_dm", () => board.repeat(500, () => board.call("fdt_next_tag", 2)));
  board.call("serial_init", () =>
    probe(
      () => board.call("uart_start", 10),
      () => board.call("uart_of_to_plat", 290),
    ),
  );
  board.enter("board_init_r");
  board.enter("initcall_run_r");
  board.call("initr_mmc", () =>
    probe(() =>
      board.call("mmc_probe", () => {
        board.repeat(2, () => probe(() => board.call("pll_probe", 350)));
        board.call("mmc_power_on", () => board.repeat(2, () => board.call("udelay", 1000)));
        probe(
          () => {},
          () => {},
          () => board.call("blk_post_probe", 50),
        );
      }),
    ),
  );
  board.enter("run_main_loop");
  command("do_run", () => {
    board.nowUs += 30;
    command("do_load", () => board.repeat(102, () => board.call("read_status", 10)));
  });
  board.enter("do_trace");
  return board;
}

const costsOf = (part: SummaryPart<SummaryRow> | undefined) =>
  part?.rows.map(({ name, totalUs, calls }) => `${name} ${totalUs} ${calls}`);

describe("a boot's summary", () => {
  const summary = buildSummary(boot().trace());

  test("has the total and the calls of the report", () => {
    const { totalUs, calls } = buildReport(buildCallTree(boot().trace()));
    expect(summary).toMatchObject({ version: 1, totalUs, calls, missing: [] });
    expect(parseSummary(formatSummary(summary, "json"))).toEqual(summary);
    expect(() => parseSummary("{}")).toThrow(/a summary/);
  });

  test("has the initcalls from before and after relocation", () => {
    expect(costsOf(summary.initcalls)).toEqual([
      "initr_mmc 2750 1",
      "run_main_loop 1050 1",
      "initf_dm 1000 1",
      "serial_init 300 1",
    ]);
  });

  test("has each command less those that it ran", () => {
    expect(costsOf(summary.commands)).toEqual(["do_load 1020 1", "do_run 30 1"]);
  });

  test("has each driver less the devices that it probed", () => {
    expect(costsOf(summary.drivers)).toEqual([
      "mmc_probe 2000 1",
      "pll_probe 700 2",
      "uart_start 300 1",
      "blk_post_probe 50 1",
    ]);
    expect(summary.drivers!.rows.map(({ probeUs }) => probeUs)).toEqual([2000, 700, 10, 0]);
  });

  test("has the waits by who asked", () => {
    expect(summary.waits!.rows).toMatchObject([
      { name: "mmc_power_on", totalUs: 2000, calls: 1, kind: "delay", through: "udelay" },
      { name: "do_load", totalUs: 1000, kind: "poll", longest: { fromUs: 4100, toUs: 5100 } },
    ]);
  });

  test("reads as text, with a command under each part", () => {
    const marks = [
      { name: "reset", timeUs: 0 },
      { name: "relocated", timeUs: 2300 },
    ];
    const trace = markTrace(boot().trace({ told: { droppedRecords: 7 } }), marks);
    const traceArguments = ["-t", "it's.trace"];
    const text = formatSummary(buildSummary(trace, { top: 1 }), "text", { traceArguments });
    expect(text.replaceAll(" -t 'it'\\''s.trace'", " ARGS")).toBe(`\
5.10 ms in 654 calls

Stages: 5.10 ms, 100.0%; the top 1 of 2
  3.80 ms   74.5%  relocated to the end
  $ proftool report --tree --from 1300us --to 5100us ARGS

Initcalls: 5.10 ms, 100.0%; the top 1 of 4
  2.75 ms   53.9%  initr_mmc
  $ proftool report --tree --focus initr_mmc ARGS

Commands: 1.05 ms, 20.6%; the top 1 of 2
  1.02 ms   20.0%  do_load
  $ proftool report --tree --focus do_load ARGS

Drivers, each less the devices that it probed: 3.05 ms, 59.8%; the top 1 of 4
  2.00 ms   39.2%  mmc_probe
  $ proftool report --tree --focus mmc_probe ARGS

Delays and polling loops: 3.00 ms, 58.8%; the top 1 of 2
  2.00 ms   39.2%  mmc_power_on  in udelay
  $ proftool report --callers mmc_power_on ARGS

Missing:
  The trace ends in do_trace, where its buffer was full: 7 more records did not fit; raise CONFIG_TRACE_BUFFER_SIZE.
  $ proftool stats ARGS
`);
  });
});

describe("overhead", () => {
  const traced = boot(3).trace();

  test("has the same share whether it is taken out or not", () => {
    const [left, taken] = [buildSummary(traced), buildSummary(removeOverhead(traced))];
    expect(left.overhead).toMatchObject({ recordUs: 3, source: "records", removed: false });
    expect(taken.overhead!.share).toBeCloseTo(left.overhead!.share, 2);
    expect(taken.totalUs).toBeCloseTo(left.totalUs - left.overhead!.totalUs, -2);
    expect(formatSummary(left)).toMatch(/overhead: about .*\n.*summary --overhead auto/);
    expect(formatSummary(taken)).toMatch(/^.*as estimated without tracing/);
  });

  test("is not guessed from the calls that filters leave", async () => {
    const thinned = await filterTrace(traced, { maxDepth: 1 });
    expect(buildSummary(thinned).overhead).toBeUndefined();
  });

  test("makes a report say that it is an estimate", () => {
    const report = buildReport(buildCallTree(removeOverhead(traced, 3)));
    expect(formatReport(report, "table")).toMatch(/estimate.*3 us a record/);
    expect(parseReport(formatReport(report, "json")).overhead).toEqual(report.overhead);
  });
});

test("any other program has steps, and no part of U-Boot's", () => {
  const board = new Board();
  board.call("main", () =>
    board.call("run", () => {
      board.call("parse", () => board.call("scan", 300));
      board.repeat(2, () => board.call("\u001b[2Jdraw", 350));
    }),
  );
  const summary = buildSummary(board.trace());
  expect(Object.keys(summary).join(" ")).toBe("version totalUs calls steps missing coverage");
  expect(costsOf(summary.steps)).toEqual(["\u001b[2Jdraw 700 2", "parse 300 1"]);
  expect(formatSummary(summary)).not.toContain("\u001b");
});

describe("the guard", () => {
  const guard = (change: (board: Board) => void, allowIncomplete = false) => {
    const later = boot();
    change(later);
    const [before, after] = [boot(), later].map((one) => buildReport(buildCallTree(one.trace())));
    return checkGrowth(buildDiff(before!, after!), { percent: 5 }, { allowIncomplete });
  };
  const retime = (to: (us: number) => number) => (board: Board) => {
    board.records.timesUs = board.records.timesUs.map(to);
  };
  const overflow = ({ records }: Board) => {
    for (const column of Object.values(records)) column.length = 900;
  };

  test("passes a true saving", () => {
    expect(guard(retime((us) => Math.min(us, Math.max(2000, us - 1500))))).toEqual([]);
  });

  test.each([
    ["a full buffer", overflow, /buffer is full/],
    ["a clock that never ran", retime(() => 7), /clock stood still throughout/],
    ["a clock that stopped", retime((us) => Math.min(us, 1400)), /clock stood still for/],
  ])("fails on %s, unless it is overruled", (_, change, cause) => {
    const message = expect.stringMatching(cause);
    expect(guard(change)).toMatchObject([{ code: "growth-unknown", severity: "error", message }]);
    expect(guard(change, true)).toMatchObject([{ severity: "note", message }]);
  });
});
