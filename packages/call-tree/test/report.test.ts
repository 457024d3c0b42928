import { formatReport, parseReport } from "@ub/call-tree";
import { awkwardNames, needs, refusal, runOk, savedForms } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { BOOT, reportOf } from "./trees";

const namesOf = (rows) => rows.map(({ name }) => name).join(" ");

describe("buildReport", () => {
  test("counts recursion once", () => {
    const report = reportOf(BOOT);
    expect(report).toMatchObject({ version: 1, totalUs: 2000, calls: 9, functionCount: 5 });
    expect(report.functions.find(({ name }) => name === "scan")).toEqual({
      name: "scan",
      calls: 2,
      selfUs: 30,
      totalUs: 830,
      selfShare: 0.015,
      totalShare: 0.415,
      meanUs: 415,
      longestUs: 830,
    });
  });

  test("counts functions that share a name together, and once when one calls the other", () => {
    const { functions } = reportOf("probe 1\n  probe#2 2\nprobe#2 4");
    expect(functions).toMatchObject([{ name: "probe", calls: 3, selfUs: 7, totalUs: 7 }]);
  });

  test.for([
    [undefined, "delay bind boot clock scan"],
    ["total", "boot clock delay scan bind"],
    ["calls", "bind clock delay scan boot"],
    ["mean", "boot clock delay scan bind"],
    ["longest", "boot clock delay scan bind"],
    ["name", "bind boot clock delay scan"],
  ])("sorts by %s", ([sort, names]) => {
    expect(namesOf(reportOf(BOOT, { sort }).functions)).toBe(names);
  });

  test("tells total, mean and longest apart", () => {
    const outline = "many 5\nmany 5\nmany 5\nmany 5\neven 8\nspiky 9\nspiky 0";
    const first = (sort) => namesOf(reportOf(outline, { sort, top: 1 }).functions);
    expect(["total", "mean", "longest"].map(first)).toEqual(["many", "even", "spiky"]);
  });

  test("gives shares of 0 when no time passed", () => {
    expect(reportOf("quick 0").functions).toMatchObject([{ selfShare: 0, totalShare: 0 }]);
  });

  test("keeps the parent of a path that is just as heavy", () => {
    const { paths } = reportOf("a 0\n  b 0\n    c 9", { paths: true, top: 2 });
    expect(namesOf(paths)).toBe("a b");
  });
});

describe("formatReport", () => {
  test("writes a table, and says when it is cut short", () => {
    expect(formatReport(reportOf(BOOT, { top: 3 }), "table")).toBe(`\
2.00 ms in 9 calls of 5 functions; the top 3:

Self us  Self %  Total us  Total %  Calls  Mean us  Longest us  Function
  1,020   51.0%     1,020    51.0%      2    510.0       1,000  delay
    800   40.0%       800    40.0%      2    400.0         500  bind
    100    5.0%     2,000   100.0%      1  2,000.0       2,000  boot
`);
    expect(formatReport(reportOf("a 1"), "table")).toMatch(/^1 us in 1 call of 1 function:\n/);
  });

  test("writes the heaviest paths as a tree, the heavier child first", () => {
    expect(formatReport(reportOf(BOOT, { paths: true, top: 6 }), "table")).toBe(`\
2.00 ms in 9 calls of 5 functions; the heaviest 6 paths:

Total us  Total %  Self us  Calls  Path
   2,000   100.0%      100      1  boot
   1,050    52.5%       50      2    clock
   1,000    50.0%    1,000      1      delay
     830    41.5%       10      1    scan
     500    25.0%      500      1      bind
     320    16.0%       20      1      scan
`);
  });

  test("writes CSV with the names that JSON has", () => {
    expect(formatReport(reportOf("a 2\n  b 1"), "csv")).toBe(`\
name,calls,selfUs,totalUs,selfShare,totalShare,meanUs,longestUs
a,1,2,3,0.666667,1,3,3
b,1,1,1,0.333333,0.333333,1,1
`);
    expect(formatReport(reportOf("a 3\n  b 1", { paths: true }), "csv")).toBe(
      "name,depth,calls,selfUs,totalUs,totalShare\na,0,1,3,4,1\nb,1,1,1,1,0.25\n",
    );
  });

  test("a CSV reader gets each name back, and none as a formula", (context) => {
    needs(context, "python3");
    const names = [...awkwardNames, "+1", "-1", "@SUM(A1)", "a;=b"];
    const input = formatReport(reportOf(names.map((name) => `${name} 1`).join("\n")), "csv");
    const script =
      "import csv,json,sys; print(json.dumps([r['name'] for r in csv.DictReader(sys.stdin)]))";
    const read = JSON.parse(runOk("python3", ["-X", "utf8", "-c", script], { input }).stdout);
    expect(read).toEqual(names.sort().map((name) => (/^[-+=@]/.test(name) ? `'${name}` : name)));
    expect(input).toContain('"a;=b"');
  });

  test("no escape sequence in a name reaches a terminal", () => {
    for (const format of ["table", "csv", "json"] as const) {
      expect(formatReport(reportOf("a\x1b[2J 1"), format)).toMatch(/a\\(x|u00)1b\[2J/);
    }
  });
});

describe("parseReport", () => {
  const report = reportOf(BOOT + awkwardNames.map((name) => `${name} 3\n`).join(""), {
    paths: true,
  });
  const json = formatReport(report, "json");

  test.for(savedForms(json))("reads back what was written: %s", ([, bytes]) => {
    expect(parseReport(bytes)).toEqual(report);
  });

  test.for([
    ["", /it is empty/],
    ["{", /not JSON/],
    ["[]", /must be of type object/],
    [json.replace('"version": 1', '"version": 2'), /has version 2/],
    [
      json.replace('"selfUs": 1020', '"selfUs": "1020"'),
      /functions\[0\]\.selfUs must be of type number/,
    ],
  ] as const)("refuses other text, and says where it is wrong (%#)", ([text, message]) => {
    expect(refusal(() => parseReport(text, { file: "old.json" }))).toMatchObject([
      { code: "bad-report", place: { file: "old.json" }, message: expect.stringMatching(message) },
    ]);
  });
});
