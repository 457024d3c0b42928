import { join } from "node:path";
import { buildCallTree, buildReport } from "@ub/call-tree";
import {
  captureOfOutline,
  captureOfRecursion,
  captureOfSteps,
  needs,
  refusal,
  runOk,
  scratchFolder,
} from "@ub/testing";
import { formatChromeTrace, formatReplay, formatSpeedscope, writePprof } from "@ub/trace-export";
import { filterTrace } from "@ub/trace-format";
import { describe, expect, test } from "vitest";
import {
  BOOT,
  busyTrace,
  reportedTimes,
  schemaErrors,
  speedscopeEvents,
  textOf,
  timesOf,
  traceOf,
} from "./traces";

const GO = "/usr/lib/go-1.19/bin/go";

/** It starts inside a call, jumps out of another, and ends inside a third. */
const raggedTrace = traceOf(
  captureOfSteps([
    ["exit", "early", 0],
    ["enter", "run", 10],
    ["enter", "jump", 20],
    ["exit", "run", 50],
    ["enter", "late", 70],
    ["enter", "last", 75],
  ]),
);

const TRACES = [
  ["a busy trace", busyTrace],
  ["a ragged trace", raggedTrace],
] as const;

describe("formatChromeTrace", () => {
  test.for(TRACES)("gives balanced events in order for %s", ([, trace]) => {
    const events = JSON.parse(textOf(formatChromeTrace(trace)))
      .traceEvents.filter(({ ph }) => ph !== "M")
      .map(({ ph, name, ts }) => ({ isEntry: ph === "B", name, timeUs: ts }));
    expect(timesOf(events)).toEqual(reportedTimes(trace));
  });

  test("Chrome's trace engine finds the calls and self times of the report", async () => {
    const { Handlers, TraceModel } = await import("@paulirish/trace_engine");
    const model = TraceModel.Model.createWithAllHandlers();
    await model.parse(JSON.parse(textOf(formatChromeTrace(busyTrace))).traceEvents);
    const [thread, ...others] = Handlers.Threads.threadsInTrace(model.parsedTrace().data);
    expect([thread.name, others]).toEqual(["u-boot", []]);

    const found = new Map<string, number[]>();
    for (const entry of thread.entries) {
      const [calls, selfUs] = found.get(entry.name) ?? [0, 0];
      found.set(entry.name, [calls + 1, selfUs + thread.entryToNode.get(entry).selfTime]);
    }
    const { functions } = buildReport(buildCallTree(busyTrace));
    expect(found).toEqual(new Map(functions.map((f) => [f.name, [f.calls, f.selfUs]])));
  });
});

describe("formatSpeedscope", () => {
  test.for(TRACES)("meets the schema, with balanced events in order, for %s", ([, trace]) => {
    const file = JSON.parse(textOf(formatSpeedscope(trace)));
    expect(schemaErrors(file)).toEqual([]);
    expect(timesOf(speedscopeEvents(file))).toEqual(reportedTimes(trace));
  });

  test("spans its events, and has the title", () => {
    const file = JSON.parse(textOf(formatSpeedscope(raggedTrace, { title: 'a "b"' })));
    expect(file.profiles).toMatchObject([{ name: 'a "b"', startValue: 10, endValue: 75 }]);
  });
});

describe("writePprof", () => {
  function pprofTop(trace, ...flags: string[]) {
    const folder = scratchFolder({ profile: Buffer.concat([...writePprof(buildCallTree(trace))]) });
    const args = ["tool", "pprof", "-top", "-nodefraction=0", ...flags, join(folder, "profile")];
    const { stdout, stderr } = runOk(GO, args);
    expect(stderr).toBe("");
    const rows = stdout.matchAll(/^ *(\d+)(?:us)? +\S+% +\S+% +(\d+)(?:us)? +\S+% +(.*)$/gm);
    return new Map(Array.from(rows, ([, flat, cum, name]) => [name, [+flat, +cum]]));
  }

  test("Go's pprof finds the times and calls of the report", (context) => {
    needs(context, GO);
    expect(pprofTop(busyTrace, "-unit=us")).toEqual(reportedTimes(busyTrace));
    const calls = pprofTop(busyTrace, "-sample_index=calls");
    const { functions } = buildReport(buildCallTree(busyTrace));
    expect(functions.map(({ name }) => calls.get(name)![0])).toEqual(functions.map((f) => f.calls));
  });

  test("a profile of many chunks reads as one", (context) => {
    needs(context, GO);
    const trace = traceOf(captureOfRecursion(700));
    expect([...writePprof(buildCallTree(trace))].length).toBeGreaterThan(3);
    expect(pprofTop(trace, "-unit=us")).toEqual(new Map([["recurse", [1399, 1399]]]));
  });
});

describe("formatReplay", () => {
  test("indents the calls, with each duration on the line that ends it", () => {
    expect(textOf(formatReplay(traceOf(captureOfOutline(BOOT))))).toBe(`\
     Time ms  Duration ms  Call
       0.000               boot() {
       0.100                 clock() {
       0.150        1.000      delay();
       1.150        1.050    } /* clock */
       1.150                 scan() {
       1.160                   scan() {
       1.180        0.300        bind();
       1.480        0.320      } /* scan */
       1.480        0.500      bind();
       1.980        0.830    } /* scan */
       1.980        0.020    delay();
       2.000        0.000    clock();
       2.000        2.000  } /* boot */
`);
  });

  test("keeps lines short however deep the calls go", () => {
    const lines = textOf(formatReplay(traceOf(captureOfRecursion(20_000)))).split("\n");
    expect(lines[20_000]).toMatch(/^ {6}19\.999 {8}0\.001 {202}\[19999\] recurse\(\);$/);
    expect(lines).toHaveLength(40_001);
  });

  test("lets no escape sequence reach a terminal", () => {
    expect(textOf(formatReplay(traceOf(captureOfOutline("a\x1b[2J 1"))))).toContain("a\\x1b[2J();");
  });
});

describe.for([formatChromeTrace, formatSpeedscope, formatReplay])("%o", (format) => {
  test("gives its first chunk before the trace has been read", () => {
    let share = 0;
    const onProgress = (fraction: number) => {
      share = fraction;
    };
    const [first] = format({
      ...busyTrace,
      events: () => busyTrace.events({ onProgress, batchSize: 1000 }),
    });
    expect(first.length).toBeGreaterThan(10_000);
    expect(share).toBeLessThan(0.5);
  });

  test("writes nothing for an empty selection", async () => {
    const empty = await filterTrace(busyTrace, { minTimeUs: 5000 });
    const problems = refusal(() => format(empty)[Symbol.iterator]().next());
    expect(problems).toMatchObject([{ code: "empty-selection" }]);
  });
});
