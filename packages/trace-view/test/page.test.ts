import { buildCallTree, buildReport } from "@ub/call-tree";
import { captureOfSamples, captureOfSteps, type Step } from "@ub/testing";
import { renderPage as exported } from "@ub/trace-export";
import { filterTrace, removeOverhead } from "@ub/trace-format";
import { renderPage } from "@ub/trace-view";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { numbersOf, outlined, pageOf, timelineOf, traceOf } from "./pages";

const OUTLINE = `
boot 100
  clock 50
    delay 1000
  scan 10
    scan 20
      bind 300
    bind 500
  delay 20
  clock 0
`;
const boot = outlined(OUTLINE);
const round = (i: number): Step[] => [
  ["enter", "a", 11 * i],
  ["enter", "b", 11 * i + 2],
  ["exit", "b", 11 * i + 7],
  ["exit", "a", 11 * i + 9],
];
const long = traceOf(captureOfSteps(Array.from({ length: 300 }, (_, i) => round(i)).flat()));

test("@ub/trace-export still has it", () => {
  expect(exported).toBe(renderPage);
});

test("the same trace gives the same page", async () => {
  expect((await pageOf(outlined(OUTLINE))).html).toBe((await pageOf(boot)).html);
});

describe("the timeline", () => {
  test("has every call up to the limit", async () => {
    const { data, diagnostics } = await pageOf(boot, { maxCalls: 9 });
    expect(diagnostics).toEqual([]);
    expect(timelineOf(data)).toEqual([
      "boot 0 2000",
      "  clock 100 1150",
      "    delay 150 1150",
      "  scan 1150 1980",
      "    scan 1160 1480",
      "      bind 1180 1480",
      "    bind 1480 1980",
      "  delay 1980 2000",
      "  clock 2000 2000",
    ]);
  });

  test("past it merges runs of the shortest, and says so", async () => {
    const { data, diagnostics } = await pageOf(boot, { maxCalls: 6 });
    const message = expect.stringContaining("merges 4 of 9 calls, those under 500 us");
    expect(diagnostics).toMatchObject([{ code: "short-calls-dropped", message }]);
    expect(data.recordings[0].notices).toMatchObject([{ message }]);
    expect(timelineOf(data).slice(3)).toEqual([
      "  scan 1150 1980",
      "    (2 in 320) 1160 1480",
      "    bind 1480 1980",
      "  (2 in 20) 1980 2000",
    ]);
  });

  test("does not merge across a caller's own long stretch", async () => {
    const call = (us: number): Step[] => [
      ["enter", "tiny", us],
      ["exit", "tiny", us + 1],
    ];
    const inner = [0, 2, 4, 990, 992].flatMap(call);
    const trace = traceOf(captureOfSteps([["enter", "main", 0], ...inner, ["exit", "main", 999]]));
    const { data } = await pageOf(trace, { maxCalls: 4 });
    expect(timelineOf(data)).toEqual(["main 0 999", "  (3 in 3) 0 5", "  (2 in 2) 990 993"]);
  });

  test("of samples gives no count of what it merges", async () => {
    const trace = traceOf(captureOfSamples(["a;b*9 a;c a;d"]));
    const [{ message }] = (await pageOf(trace, { maxCalls: 2 })).diagnostics;
    expect(message).toContain("merges the frames that last under 2.00 ms");
  });

  test("keeps times that pass 32 bits", async () => {
    const events = (options) =>
      Array.from(boot.events(options), (batch) => ({
        ...batch,
        timesUs: batch.timesUs.map((us) => (us - boot.startUs) * 1e8),
      }));
    const { data } = await pageOf({ ...boot, startUs: 0, events });
    expect(timelineOf(data)[2]).toBe("    delay 15000000000 115000000000");
  });

  test("accounts for every call under any limit, and the figures stay exact", async () => {
    const move = fc.tuple(fc.constantFrom("a", "b", "c", "", ""), fc.nat(30));
    const moves = fc.array(move, { maxLength: 80, size: "max" });
    const property = fc.asyncProperty(moves, fc.integer({ min: 1, max: 40 }), async (list, max) => {
      const steps: Step[] = [["enter", "main", 0]];
      const open = ["main"];
      let nowUs = 0;
      for (const [name, afterUs] of list) {
        nowUs += afterUs;
        if (name) open.push(name);
        if (name || open.length > 0)
          steps.push([name ? "enter" : "exit", name || open.pop()!, nowUs]);
      }
      while (open.length > 0) steps.push(["exit", open.pop()!, nowUs]);
      const trace = traceOf(captureOfSteps(steps));
      const { data } = await pageOf(trace, { maxCalls: max });

      const kept = timelineOf(data).filter((line) => !line.includes("("));
      const whole = timelineOf((await pageOf(trace)).data);
      expect(whole).toEqual(expect.arrayContaining(kept));
      expect(kept.length).toBeLessThanOrEqual(max);
      const runs = numbersOf(data.recordings[0].events.merged).filter((_, i) => i % 2 === 0);
      expect(runs.reduce((sum, calls) => sum + calls, kept.length)).toBe(steps.length / 2);
      const totals = numbersOf(data.recordings[0].figures.totalUs);
      for (const { name, totalUs } of buildReport(buildCallTree(trace)).functions) {
        expect(totals[data.functions.findIndex((one) => one.name === name)]).toBe(totalUs);
      }
    });
    await fc.assert(property, { seed: 16, numRuns: 25 });
  });

  test("needs room for a call", async () => {
    await expect(renderPage(boot, { maxCalls: 0 })).rejects.toThrow(RangeError);
  });
});

describe("the overhead switch", () => {
  const sides = async (trace, options = {}) =>
    (await pageOf(trace, options)).data.recordings.map(({ totalUs }) => totalUs);

  test("comes by itself where the cost can be told", async () => {
    expect(await sides(long)).toEqual([2700, expect.closeTo(900, -1)]);
    expect(await sides(boot)).toEqual([2000]);
    expect(await sides(await filterTrace(long, { hide: ["^b$"] }))).toEqual([2700]);
  });

  test("goes either way between two traces that are given", async () => {
    const less = removeOverhead(boot, 2);
    const [traced, untraced] = await sides(boot, { counterpart: less });
    expect(untraced).toBeLessThan(traced);
    expect(await sides(less, { counterpart: boot })).toEqual([untraced, traced]);
    await expect(renderPage(boot, { counterpart: boot })).rejects.toThrow(/^counterpart must/);
  });

  test("is left out if filters leave nothing on its other side", async () => {
    const counterpart = await filterTrace(removeOverhead(boot, 2), { minTimeUs: 2000 });
    expect(await sides(boot, { counterpart })).toEqual([2000]);
    const broken = { ...counterpart, events: () => expect.fail("unreadable") };
    await expect(renderPage(boot, { counterpart: broken })).rejects.toThrow("unreadable");
  });
});
