import { buildDiff, checkGrowth, formatDiff, formatReport, parseDiff } from "@ub/call-tree";
import { refusal } from "@ub/testing";
import { expect, test } from "vitest";
import { reportOf } from "./trees";

// The functions come in another order, so they are at other addresses in the two maps.
const before = reportOf(`
boot 100
  scan 1500
  poll 200
  poll 200
`);
const after = reportOf(`
boot 100
  cache 50
  scan 2050
`);
const diff = buildDiff(before, after);

test("functions are matched by name, the largest change first", () => {
  expect(diff.totalUs).toEqual({ before: 2000, after: 2200, delta: 200 });
  expect(diff.functions.map(({ name, selfUs }) => [name, selfUs.delta])).toEqual([
    ["scan", 550],
    ["poll", -400],
    ["cache", 50],
    ["boot", 0],
  ]);
});

test.for([
  [{ sort: "total" }, "scan poll boot cache"],
  [{ sort: "calls" }, "poll cache boot scan"],
  [{ top: 1 }, "scan poll"],
] as const)("%o gives %s", ([options, names]) => {
  const { functions } = buildDiff(before, after, options);
  expect(functions.map(({ name }) => name).join(" ")).toBe(names);
});

test("the table shows what grew and what shrank", () => {
  expect(formatDiff(diff, "table")).toBe(`\
Time:  2.00 ms -> 2.20 ms (+200 us, +10.0%)
Calls: 4 -> 3 (-1, -25.0%)

Grew in self time:
Self us  Change  Total us  Change  Calls  Change  Function
  2,050    +550     2,050    +550      1       0  scan
     50     +50        50     +50      1      +1  cache (new)

Shrank in self time:
Self us  Change  Total us  Change  Calls  Change  Function
      0    -400         0    -400      0      -2  poll (gone)
`);
});

test("equal runs give no table", () => {
  expect(formatDiff(buildDiff(after, after), "table")).toBe(
    "Time:  2.20 ms -> 2.20 ms (no change)\nCalls: 3 -> 3 (no change)\n",
  );
});

test("growth from no time at all has no percentage", () => {
  const text = formatDiff(buildDiff(reportOf("a 0"), reportOf("a 5")), "table");
  expect(text).toContain("0 us -> 5 us (+5 us)\n");
});

test("in CSV a negative change stays a number", () => {
  expect(formatDiff(buildDiff(reportOf("=a 9"), reportOf("=a 5")), "csv")).toBe(`\
name,callsBefore,callsAfter,callsDelta,selfUsBefore,selfUsAfter,selfUsDelta,totalUsBefore,totalUsAfter,totalUsDelta
'=a,1,1,0,9,5,-4,9,5,-4
`);
});

test("the JSON reads back, and a report does not pass for it", () => {
  expect(parseDiff(formatDiff(diff, "json"))).toEqual(diff);
  const report = formatReport(before, "json");
  expect(refusal(() => parseDiff(report))).toMatchObject([{ code: "bad-report" }]);
});

test("a report that was cut short is not compared", () => {
  expect(() => buildDiff(reportOf("a 1\nb 2", { top: 1 }), after)).toThrow(/cut short/);
});

test("growth up to the limit passes, and so does any saving", () => {
  expect(checkGrowth(diff, { us: 200 })).toEqual([]);
  expect(checkGrowth(diff, { percent: 10 })).toEqual([]);
  expect(checkGrowth(buildDiff(after, before), { us: 0 })).toEqual([]);
  // In floating point, 1000 * 32.3 / 100 is a little under 323.
  const exact = buildDiff(reportOf("a 1000"), reportOf("a 1323"));
  expect(checkGrowth(exact, { percent: 32.3 })).toEqual([]);
});

test.for([
  [{ us: 199 }, "the time grew by 200 us, more than the limit of 199 us"],
  [{ percent: 9.5 }, "the time grew by 200 us, more than the limit of 9.5% (190 us)"],
] as const)("growth past %o is an error", ([limit, message]) => {
  expect(checkGrowth(diff, limit)).toMatchObject([
    { code: "time-grew", severity: "error", message: expect.stringContaining(message) },
  ]);
});
