import { buildDiff, buildReport, formatReport, parseReport } from "@ub/call-tree";
import { captureOfOutline, refusal, withSources } from "@ub/testing";
import { expect, test } from "vitest";
import { treeOf } from "./trees";

const plain = captureOfOutline(`
boot 100
  probe 200
    send 50
      wait 400
  probe#2 30
    stub 20
`);
const PLACES = ["boot.c:1", "mmc/host.c:2", "mmc/core.c:3", "lib/time.c:4", "net/eth.c:5"];
const tree = treeOf(withSources(plain, PLACES));
const rowsOf = (options) =>
  buildReport(tree, options).functions.map((row) => [row.name, row.selfUs, row.totalUs]);

test("functions of one name get a row each only when their files are known", () => {
  expect(formatReport(buildReport(tree, { top: 5 }), "table")).toBe(`\
800 us in 6 calls of 6 functions; the top 5:

Self us  Self %  Total us  Total %  Calls  Mean us  Longest us  Function  Source
    400   50.0%       400    50.0%      1    400.0         400  wait      lib/time.c:4
    200   25.0%       650    81.3%      1    650.0         650  probe     mmc/host.c:2
    100   12.5%       800   100.0%      1    800.0         800  boot      boot.c:1
     50    6.3%       450    56.3%      1    450.0         450  send      mmc/core.c:3
     30    3.8%        50     6.3%      1     50.0          50  probe     net/eth.c:5
`);
  expect(buildReport(treeOf(plain)).functions[1]).toMatchObject({ name: "probe", selfUs: 230 });
  expect(buildReport(tree, { by: "name" })).toEqual(buildReport(treeOf(plain)));
});

test("a folder's total counts each moment once", () => {
  expect(rowsOf({ by: "dir" })).toEqual([
    ["lib", 400, 400],
    ["mmc", 250, 650],
    [".", 100, 800],
    ["net", 30, 50],
    ["(unknown)", 20, 20],
  ]);
  expect(rowsOf({ by: "file" })[1]).toEqual(["mmc/host.c", 200, 650]);
  expect(refusal(() => buildReport(treeOf(plain), { by: "dir" }))).toMatchObject([
    { code: "no-source-lines" },
  ]);
});

test.for([{}, { paths: true }, { callers: "wait" }, { by: "dir" }] as const)(
  "a report reads back whole: %o",
  (options) => {
    const report = buildReport(tree, options);
    expect(parseReport(formatReport(report, "json"))).toEqual(report);
  },
);

test("CSV has the place last, and only if there is one", () => {
  const lines = (from) => formatReport(buildReport(from, { paths: true }), "csv").split(/\r?\n/);
  expect(lines(tree).slice(0, 2)).toEqual([
    `${lines(treeOf(plain))[0]},file,line`,
    "boot,0,1,100,800,1,boot.c,1",
  ]);
});

test("runs are compared by name, and only with rows of one kind", () => {
  const { functions } = buildDiff(buildReport(tree), buildReport(treeOf(plain)));
  expect(functions.map(({ selfUs }) => selfUs.delta)).toEqual([0, 0, 0, 0, 0]);
  const byDir = buildReport(tree, { by: "dir" });
  expect(refusal(() => buildDiff(byDir, buildReport(tree)))).toMatchObject([
    { code: "reports-differ" },
  ]);
});
