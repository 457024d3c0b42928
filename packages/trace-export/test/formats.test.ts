import { join } from "node:path";
import { buildCallTree, buildReport } from "@ub/call-tree";
import {
  captureOfOutline,
  captureOfRecursion,
  captureOfSteps,
  needs,
  refusal,
  runOk,
  type Step,
  scratchFolder,
  withSources,
} from "@ub/testing";
import {
  formatChromeTrace,
  formatReplay,
  formatSpeedscope,
  renderPage,
  writePprof,
} from "@ub/trace-export";
import { filterTrace } from "@ub/trace-format";
import fc from "fast-check";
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
  const eventsOf = (trace) => JSON.parse(textOf(formatChromeTrace(trace))).traceEvents;

  test.for(TRACES)("gives balanced events in order for %s", ([, trace]) => {
    const events = eventsOf(trace)
      .filter(({ ph }) => ph !== "M")
      .map(({ ph, name, ts }) => ({ isEntry: ph === "B", name, timeUs: Math.floor(ts) }));
    expect(timesOf(events)).toEqual(reportedTimes(trace));
  });

  /** Each call's name, and the index of its caller, as Chrome's trace engine finds them. */
  async function callsInChrome(trace) {
    const { Handlers, TraceModel } = await import("@paulirish/trace_engine");
    const model = TraceModel.Model.createWithAllHandlers();
    await model.parse(eventsOf(trace));
    const { data } = model.parsedTrace();
    const [thread, ...others] = Handlers.Threads.threadsInTrace(data);
    expect([thread.name, others]).toEqual(["u-boot", []]);
    expect(data.Meta.traceBounds.min).toBe(thread.entries[0].ts);
    const indexes = new Map(thread.entries.map((entry, i) => [entry, i]));
    return thread.entries.map((entry) => {
      const { parent, selfTime } = thread.entryToNode.get(entry);
      return { name: entry.name, parent: indexes.get(parent?.entry) ?? -1, selfTime };
    });
  }

  test("Chrome's trace engine finds the calls and self times of the report", async () => {
    const found = new Map<string, number[]>();
    for (const { name, selfTime } of await callsInChrome(busyTrace)) {
      const [calls, selfUs] = found.get(name) ?? [0, 0];
      found.set(name, [calls + 1, selfUs + Math.round(selfTime)]);
    }
    const { functions } = buildReport(buildCallTree(busyTrace));
    expect(found).toEqual(new Map(functions.map((f) => [f.name, [f.calls, f.selfUs]])));
  });

  test.for([
    ["a few events share each microsecond", [0, 0, 0, 1]],
    ["thousands of events share one", [...Array(3000).fill(0), 1]],
    ["the run takes days", [0, 0, 0, 400_000_000]],
  ] as const)("it gives each call its true parent when %s", async ([, gapsUs]) => {
    const steps: Step[] = [];
    const calls: { name: string; parent: number }[] = [];
    const open: number[] = [];
    let timeUs = 0;
    for (const [i, pick] of fc.sample(fc.nat(5), { seed: 12, numRuns: 7000 }).entries()) {
      timeUs = (timeUs + gapsUs[i % gapsUs.length]) % 2 ** 30;
      if (pick < 3 && open.length > 0) {
        steps.push(["exit", calls[open.pop()!].name, timeUs]);
      } else {
        open.push(calls.push({ name: `f${pick}`, parent: open.at(-1) ?? -1 }) - 1);
        steps.push(["enter", `f${pick}`, timeUs]);
      }
    }
    expect(await callsInChrome(traceOf(captureOfSteps(steps)))).toMatchObject(calls);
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
    // Left to demangle, it would take what is between < and > for a template's arguments.
    expect(pprofTop(busyTrace, "-unit=us", "-symbolize=none")).toEqual(reportedTimes(busyTrace));
    const calls = pprofTop(busyTrace, "-sample_index=calls", "-symbolize=none");
    const { functions } = buildReport(buildCallTree(busyTrace));
    expect(functions.map(({ name }) => calls.get(name)![0])).toEqual(functions.map((f) => f.calls));
  });

  test("it finds each function's file and line", (context) => {
    needs(context, GO);
    const trace = traceOf(
      withSources(captureOfOutline("main 5\n  init 7"), ["a.c:3", "lib/b.c:9"]),
    );
    expect([...pprofTop(trace, "-unit=us", "-lines").keys()]).toEqual([
      "init /home/builder/tree/lib/b.c:9",
      "main /home/builder/tree/a.c:3",
    ]);
  });

  test("it demangles C++ names", (context) => {
    needs(context, GO);
    const trace = traceOf(captureOfOutline("main 5\n  _ZN5Board4initEi 7"));
    expect([...pprofTop(trace, "-unit=us").keys()]).toEqual(["Board::init", "main"]);
  });

  test("stacks that would fill a disk are refused before the first chunk", () => {
    const tree = buildCallTree(traceOf(captureOfRecursion(10_000)));
    expect(refusal(() => writePprof(tree))).toMatchObject([
      { code: "output-too-large", message: expect.stringMatching(/50,005,000 .* 50,000,000/) },
    ]);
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

  test("names a wrong argument at the call", () => {
    expect(() => format(Promise.resolve(busyTrace))).toThrow(/^trace must be a Trace.*await/);
  });

  test("gives output that grows only with the records, however deep", () => {
    expect(textOf(format(traceOf(captureOfRecursion(5000)))).length).toBeLessThan(10_000 * 300);
  });

  test("writes nothing for an empty selection", async () => {
    const empty = await filterTrace(busyTrace, { minTimeUs: 5000 });
    const problems = refusal(() => format(empty)[Symbol.iterator]().next());
    expect(problems).toMatchObject([{ code: "empty-selection" }]);
  });
});

test.for([
  [writePprof, [busyTrace], /^tree must be a CallTree/],
  [formatSpeedscope, [busyTrace, "Boot"], /^options must be an object/],
  [formatSpeedscope, [busyTrace, { title: 7 }], /^title must be a string/],
  [renderPage, ["boot.trace"], /^trace must be a Trace/],
  [renderPage, [busyTrace, { maxCalls: "10" }], /^maxCalls must be a number/],
] as const)("a wrong argument from JavaScript is named (%#)", async ([write, args, message]) => {
  await expect(async () => Reflect.apply(write, undefined, args)).rejects.toThrow(message);
});
