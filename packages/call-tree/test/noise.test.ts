import { buildDiff, checkGrowth, formatDiff, parseDiff, type Report } from "@ub/call-tree";
import { describe, expect, test } from "vitest";
import { reportOf as build } from "./trees";

const built = new Map<string, Report>();
const reportOf = (outline: string) =>
  built.get(outline) ?? built.set(outline, build(outline)).get(outline)!;

/** Runs of a boot that polls for a time of its own each run, and has one steady function. */
const runs = (pollsUs: number[], steadyUs = 100) =>
  pollsUs.map((us, i) => reportOf(`boot 10\n  poll ${us}\n  steady ${steadyUs + (i % 2)}\n`));
const A = [50_000, 90_000, 61_000, 75_000, 48_000];
const B = [88_000, 52_000, 70_000, 95_000, 59_000];
const codes = (before: Report[], after: Report[], us: number) =>
  checkGrowth(buildDiff(before, after), { us }).map(({ code }) => code);

test("one run against one is judged as it stands", () => {
  const [[before], [after]] = [runs(A), runs(B)];
  expect(buildDiff([before!], [after!])).toEqual(buildDiff(before!, after!));
  expect(buildDiff(before!, after!).totalUs).toEqual({
    before: 50_110,
    after: 88_110,
    delta: 38_000,
  });
});

describe("a small change beside a noisy function", () => {
  const diff = buildDiff(runs(A), runs(B, 2100));

  test("is the only one ranked, with its spread", () => {
    const spread = { before: [100, 101], after: [2100, 2101] };
    expect(diff.functions).toMatchObject([{ name: "steady", selfUs: { delta: 2000, spread } }]);
    expect(diff.noise).toEqual({
      beforeRuns: 5,
      afterRuns: 5,
      falseAlarmRate: 0.01,
      clearUs: 2000,
    });
    expect(formatDiff(diff, "table")).toMatch(
      /within the noise.*100 to 101 +2,100 +2,100 to 2,101/s,
    );
    expect(formatDiff(diff, "csv")).toMatch(/afterMost\nsteady,.*,100,101,2100,2101\n$/);
    expect(parseDiff(formatDiff(diff, "json"))).toEqual(diff);
  });

  test("is what the guard judges; a mean past the limit is only a warning", () => {
    expect(codes(runs(A), runs(B, 2100), 1999)).toEqual(["time-grew"]);
    expect(codes(runs(A), runs(B, 2100), 2000)).toEqual(["too-few-runs"]);
    expect(codes(runs(A), runs(B, 2100), 20_000)).toEqual([]);
    expect(buildDiff(runs(A, 2100), runs(B)).noise?.clearUs).toBe(-2000);
  });
});

test("a new delay shows in its caller, though its own time is in a noisy function", () => {
  const after = B.map((us) => reportOf(`boot 10\n  poll ${us}\n  steady 100\n    poll 3000\n`));
  expect(buildDiff(runs(A), after).noise?.clearUs).toBe(3000);
});

test("if every later run is slower than every earlier one, the whole has grown", () => {
  const { totalUs, noise } = buildDiff(runs(A), runs(B.map((us) => us + 39_000)));
  expect([totalUs.clear, noise?.clearUs]).toEqual([true, 47_000]);
});

test("work that moved is no growth", () => {
  const side = (times: number[], name: string) =>
    times.map((us) => reportOf(`boot 10\n  poll ${us}\n  ${name} 5000\n`));
  expect(buildDiff(side(A, "old"), side(B, "new")).noise?.clearUs).toBe(0);
});

test.each([
  [1, 5, undefined],
  [2, 3, undefined],
  [3, 3, 1 / 20],
  [2, 5, 1 / 21],
  [4, 4, 1 / 70],
  [8, 8, 0.01],
])("%i runs against %i have a false-alarm rate of %s", (m, n, rate) => {
  const times = [...A, ...B];
  const [before, after] = [runs(times.slice(0, m)), runs(times.slice(-n), 9000)];
  const diff = buildDiff(before, after);
  expect(diff.noise?.falseAlarmRate).toBe(rate);
  expect(codes(before, after, 1000)).toEqual([rate ? "time-grew" : "too-few-runs"]);
  expect(formatDiff(diff, "table").includes("too few")).toBe(!rate);
});

test("of all ways to split eight boots of one build, noise fails no more than the stated share", () => {
  // Forty functions, each with rare long stalls, on a machine whose speed varies.
  const boots = [1, 2, 3, 4, 5, 6, 7, 8].map((run) => {
    const lines = Array.from({ length: 40 }, (_, f) => {
      const luck = (run * 7919 + f * 104_729) ** 2 % 101;
      return `f${f} ${(f + 1) * (100 + ((run * 37) % 80) + luck) + (luck < 5 ? 40_000 : 0)}`;
    });
    return reportOf(lines.join("\n"));
  });
  const failures = Array.from({ length: 256 }, (_, bits) => boots.filter((_, i) => bits & (1 << i)))
    .filter((before) => before.length === 4)
    .map((before) =>
      codes(
        before,
        boots.filter((boot) => !before.includes(boot)),
        0,
      ),
    );
  expect(failures).toHaveLength(70);
  expect(failures.filter((found) => found.includes("time-grew")).length).toBeLessThanOrEqual(2);
});

test.each(["earlier", "later"])("an incomplete %s run is named, whichever it is", (side) => {
  const odd = runs(A).map((run, i) =>
    i === 3 ? { ...run, coverage: { ...run.coverage!, ending: "inside", endsIn: ["poll"] } } : run,
  ) as Report[];
  const diff = side === "later" ? buildDiff(runs(B), odd) : buildDiff(odd, runs(B));
  expect(diff.doubts).toMatchObject([{ message: expect.stringContaining(`${side} run 4`) }]);
});

test("a side needs a run", () => expect(() => buildDiff([], runs(A))).toThrow("before must be"));
