import { parseDiff, parseReport, parseSummary } from "@ub/call-tree";
import { builtCommand, captureOfSteps, run, type Step, scratchFolder } from "@ub/testing";
import { expect, test } from "vitest";

/** 1,000 calls with `stepUs` between any two records, and then a delay of 5 ms. */
function boot(stepUs: number) {
  const short = (_: unknown, i: number): Step => [
    i % 2 ? "exit" : "enter",
    "next",
    stepUs * (i + 1),
  ];
  const endUs = 2001 * stepUs;
  return captureOfSteps([
    ["enter", "boot", 0],
    ...Array.from({ length: 2000 }, short),
    ["enter", "udelay", endUs],
    ["exit", "udelay", endUs + 5000],
    ["exit", "boot", endUs + 5000],
  ]);
}

function workspace() {
  const cwd = scratchFolder({ old: boot(2).dump, new: boot(3).dump, "System.map": boot(2).map });
  return (line: string) => run(builtCommand("proftool"), line.split(" "), { cwd });
}

test.each(["auto", "2us"])("--overhead %s leaves the delay, and says that it estimates", (cost) => {
  const proftool = workspace();
  const { stdout, stderr } = proftool(`report -t old -f json --overhead ${cost}`);
  expect(parseReport(stdout)).toMatchObject({ totalUs: 5000, overhead: { recordUs: 2 } });
  expect(stderr).toContain("[overhead-estimate]");
  expect(parseSummary(proftool(`summary -t old -f json --overhead ${cost}`).stdout)).toMatchObject({
    totalUs: 5000,
    waits: { rows: [{ name: "boot", totalUs: 5000 }] },
    overhead: { totalUs: 4002, removed: true },
  });
});

test("diff takes the first run's cost out of every run, so that it absorbs no change", () => {
  const proftool = workspace();
  proftool("report -t old -f json --overhead auto -o old.json");
  const growthUs = (words: string) =>
    parseDiff(proftool(`diff -f json ${words}`).stdout).totalUs.delta;
  for (const first of ["old", "old.json"]) {
    expect(growthUs(`${first} new --overhead auto`), first).toBeCloseTo(2000, -1);
  }
  expect(growthUs("old.json new --overhead 3us")).toBe(0);
});

test("a cost with no unit is a usage error", () => {
  const { status, stderr } = workspace()("report -t old --overhead 0.4");
  expect([status, stderr]).toEqual([2, expect.stringContaining("a time with a unit")]);
});
