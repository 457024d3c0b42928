import { buildReport, formatReport } from "@ub/call-tree";
import { captureOfRecursion, refusal } from "@ub/testing";
import { expect, test } from "vitest";
import { BOOT, reportOf, treeOf } from "./trees";

const rowsOf = (outline: string, callers: string, top?: number) =>
  reportOf(outline, { callers, top }).callers!.map(
    ({ depth, name, calls, totalUs }) => `${" ".repeat(depth)}${name} ${calls} ${totalUs}`,
  );

test("a function's calls and time are divided among its callers, up the stack", () => {
  expect(formatReport(reportOf(BOOT, { callers: "delay" }), "table")).toBe(`\
2.00 ms in 9 calls of 5 functions; those of delay, by its callers:

Total us  Total %  Self us  Calls  Called by
   1,020    51.0%    1,020      2  delay
   1,000    50.0%    1,000      1    clock
   1,000    50.0%    1,000      1      boot
      20     1.0%       20      1    boot
`);
});

test("recursion adds calls, but no time", () => {
  expect(rowsOf(BOOT, "scan")).toEqual(["scan 2 830", " boot 1 830", " scan 1 0", "  boot 1 0"]);
  const { callers } = buildReport(treeOf(captureOfRecursion(5000)), { callers: "recurse" });
  expect(callers![0]).toMatchObject({ calls: 5000, totalUs: 9999 });
  expect(Math.max(...callers!.map(({ depth }) => depth))).toBe(200);
});

test("one long chain does not crowd out the other callers", () => {
  const outline = "a 0\n b 0\n  c 0\n   d 0\n    e 0\n     f 0\n      wait 90\n wait 10";
  expect(rowsOf(outline, "wait", 5)).toEqual([
    "wait 2 100",
    " f 1 90",
    "  e 1 90",
    "   d 1 90",
    " a 1 10",
  ]);
});

test("a clone goes by its plain name, and a wrong name gets the nearest", () => {
  expect(rowsOf("a 1\n wait.isra.0 9", "wait")).toEqual(["wait.isra.0 1 9", " a 1 9"]);
  expect(refusal(() => reportOf(BOOT, { callers: "dellay" }))).toMatchObject([
    { code: "function-not-found", fix: "did you mean delay?" },
  ]);
});
