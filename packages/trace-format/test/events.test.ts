import { refusal } from "@ub/testing";
import { buildTrace, readDump, readSymbols, writeDump } from "@ub/trace-format";
import { describe, expect, test } from "vitest";
import { codesOf, MAP, manyCalls, scriptOf, summaryOf, traceOf } from "./fixture";

const WRAP = 2 ** 30;

/** `entries` nested calls of `a`, and then `exits` exits of the function at `exitOffset`. */
function deepTrace(entries: number, exits: number, exitOffset = 0x200) {
  const length = entries + exits;
  const batch = {
    kinds: new Uint8Array(length).fill(1, 0, entries),
    functionOffsets: new Uint32Array(length).fill(0x200).fill(exitOffset, entries),
    callerOffsets: new Uint32Array(length),
    timesUs: new Uint32Array(length).fill(1),
  };
  return buildTrace(readDump(Buffer.concat([...writeDump([[batch]])])), readSymbols(MAP));
}

describe("pairing", () => {
  test.each([
    ["balanced calls pass as they are", "+a@1 +b@2 -b@3 -a@4", "+a@1 +b@2 -b@3 -a@4", {}],
    [
      "an exit closes the calls above its own",
      "+a@1 +b@2 +c@3 -a@9",
      "+a@1 +b@2 +c@3 -c@9~ -b@9~ -a@9",
      { skippedExits: 2 },
    ],
    [
      "an exit closes the nearest call of its function",
      "+a@1 +a@2 +b@3 -a@4 -a@5",
      "+a@1 +a@2 +b@3 -b@4~ -a@4 -a@5",
      { skippedExits: 1 },
    ],
    [
      "an exit with no open call changes no stack",
      "+a@1 +b@2 -c@3 -b@4 -b@5 -a@6",
      "+a@1 +b@2 -c@3? -b@4 -b@5? -a@6",
      { strayExits: 2 },
    ],
    [
      "a capture starts and ends inside calls",
      "-c@1 +a@2 +b@3 -d@4",
      "-c@1? +a@2 +b@3 -d@4? -b@4| -a@4|",
      { openAtStart: 1, strayExits: 1, openAtEnd: 2 },
    ],
    [
      "records of no known kind are skipped",
      "+a@1 !b@900 =c@900 -a@2",
      "+a@1 -a@2",
      { damagedRecords: 2 },
    ],
  ])("%s", (_, script, events, repairs) => {
    const trace = traceOf(script);
    expect(scriptOf(trace, { strayExits: true })).toBe(events);
    expect(scriptOf(trace)).toBe(events.replace(/\S+\? /g, ""));
    const made = Object.entries(summaryOf(trace).repairs).filter(([, count]) => count > 0);
    expect(Object.fromEntries(made)).toEqual(repairs);
  });

  test("calls stay open from one list to the next", () => {
    expect(scriptOf(traceOf(["+a@1", "-a@2"]))).toBe("+a@1 -a@2");
  });

  test("callers are given on request", () => {
    const [batch] = traceOf(manyCalls(2)).events({ callers: true });
    expect([...batch!.callerOffsets.subarray(0, 4)]).toEqual([0x20, 0x20, 0x20, 0x20]);
  });

  test("a million calls may be open, and stray exits among them cost no search", () => {
    expect(summaryOf(deepTrace(1_000_000, 1_000_000)).repairs.openAtEnd).toBe(0);
    expect(summaryOf(deepTrace(1_000_000, 500_000, 0x300)).repairs).toMatchObject({
      strayExits: 500_000,
      openAtEnd: 1_000_000,
    });
    expect(codesOf(refusal(() => summaryOf(deepTrace(1_000_001, 0))))).toEqual(["trace-too-deep"]);
  });

  test("one exit may close more calls than a batch holds", () => {
    const script = `+main@1 ${"+a@2 ".repeat(50_000)} -main@3 +b@4 -b@5`;
    const wanted = `+main@1 ${"+a@2 ".repeat(50_000)}${"-a@3~ ".repeat(50_000)}-main@3 +b@4 -b@5`;
    expect(scriptOf(traceOf(script)) === wanted).toBe(true);
  });

  test.each(["", "-a@1 -b@2"])("%j has no calls", (script) => {
    expect(codesOf(refusal(() => scriptOf(traceOf(script))))).toEqual(["no-calls"]);
  });
});

describe("passes", () => {
  test("may be repeated, abandoned and interleaved", () => {
    const trace = traceOf("+main@0 +a@1 +b@2 -a@3 +c@4");
    const first = scriptOf(trace);
    const paused = trace.events({ batchSize: 2 })[Symbol.iterator]();
    paused.next();
    expect(scriptOf(trace)).toBe(first);
    expect([...paused.next().value.timesUs.subarray(0, 3)]).toEqual([2, 3, 3]);
    paused.return?.();
    expect(scriptOf(trace)).toBe(first);
  });

  test("report their progress", () => {
    const fractions: number[] = [];
    scriptOf(traceOf(manyCalls(4)), { batchSize: 2, onProgress: (done) => fractions.push(done) });
    expect(fractions).toEqual([0.25, 0.5, 0.75, 1]);
  });

  test("need a batch size above 0", () => {
    expect(() => scriptOf(traceOf("+a"), { batchSize: 0 })).toThrow(RangeError);
  });
});

describe("the clock", () => {
  const timesOf = (stamps: number[]) => {
    const trace = traceOf(stamps.map((time, i) => `${"+-"[i % 2]}a@${time}`).join(" "));
    const { clockWraps, clockStepsBack } = summaryOf(trace).repairs;
    const times = scriptOf(trace).match(/\d+/g)!.map(Number);
    return [times, clockWraps, clockStepsBack];
  };

  test("is followed through any number of wraps and long pauses", () => {
    const times = Array.from({ length: 40 }, (_, i) => WRAP - 5 + i * 400_000_000);
    expect(timesOf(times)).toEqual([times, 15, 0]);
    expect(timesOf([1, WRAP - 1])).toEqual([[1, WRAP - 1], 0, 0]);
  });

  test("is held through a small step back", () => {
    expect(timesOf([100, 90, 95, 110])).toEqual([[100, 100, 100, 110], 0, 1]);
  });

  test("is held for one wild record", () => {
    expect(timesOf([9e6, 7, 9e6 + 2, 9e6 + 3])).toEqual([[9e6, 9e6, 9e6 + 2, 9e6 + 3], 0, 1]);
  });

  test("goes on from where it was if it is set back for good", () => {
    expect(timesOf([9e6, 7, 10, 30])).toEqual([[9e6, 9e6, 9e6 + 3, 9e6 + 23], 0, 1]);
  });
});

describe("the repairs line", () => {
  const lines = (script: string) => summaryOf(traceOf(script)).diagnostics;

  test("is not there for a capture that only starts and ends inside calls", () => {
    expect(lines("-a@1 +b@2")).toEqual([]);
  });

  test("is a note for a wrap, and one warning for anything doubtful", () => {
    expect(lines(`+a@${WRAP - 1} -a@1`)).toMatchObject([{ severity: "note" }]);
    expect(lines("+a@5 +b@4 -c@6 -a@7")).toMatchObject([
      {
        code: "trace-repaired",
        severity: "warning",
        message:
          "repaired the trace: closed 1 call with no exit, ignored 1 exit with no entry, clamped 1 backward step of the clock",
      },
    ]);
  });
});

describe("the old recorder's depth limit", () => {
  const old = { layout: "old32" } as const;
  const limited = "=0@0 +main@1 +a@2 +b@3 +c@5 -a@9 +a@10 -a@11 -main@12";

  test("is inferred, and its entries become calls of no length", () => {
    const trace = traceOf(limited, old);
    expect(scriptOf(trace)).toBe("+main@1 +a@2 +b@3 -b@3~ +c@5 -c@5~ -a@9 +a@10 -a@11 -main@12");
    expect([trace.depthLimit, trace.startUs]).toEqual([2, 1]);
    expect(summaryOf(trace).repairs).toMatchObject({ callsAtDepthLimit: 2, damagedRecords: 0 });
  });

  test("is found when it cuts off a recursion", () => {
    const trace = traceOf("+main@1 +a@2 +a@3 +a@4 +a@5 -a@6 -a@7 -main@8", old);
    expect(scriptOf(trace)).toBe("+main@1 +a@2 +a@3 +a@4 -a@4~ +a@5 -a@5~ -a@6 -a@7 -main@8");
  });

  test("is not seen in a jump out of calls that do return elsewhere", () => {
    const whole = "+a@2 +b@2 -b@2 -a@2 ".repeat(3);
    const trace = traceOf(`+main@1 ${whole} +a@6 +b@7 -a@8 -main@9`, old);
    expect(trace.depthLimit).toBeUndefined();
    expect(summaryOf(trace).repairs.skippedExits).toBe(1);
  });

  test("may change where early tracing hands over", () => {
    const early = "=0@0 +main@1 +a@1 +b@1 +c@1 -c@1 -b@1 -a@1";
    const trace = traceOf(`${early} =0@0 +a@2 +b@3 +c@4 -a@5 -main@6`, old);
    expect(scriptOf(trace)).toBe(`${early.slice(5)} +a@2 +b@3 -b@3~ +c@4 -c@4~ -a@5 -main@6`);
  });

  test("may be given", () => {
    expect(scriptOf(traceOf(limited, { ...old, depthLimit: Infinity }))).toContain("-c@9~ -b@9~");
    expect(scriptOf(traceOf("+a@1 +b@2 +c@3", { ...old, depthLimit: 1 }))).toContain("-b@2~ +c@3");
  });

  test("is never applied to the current layout", () => {
    expect(traceOf(limited.slice(5)).depthLimit).toBeUndefined();
  });
});
