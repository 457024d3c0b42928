import { buildBootstageDiff, formatBootstage, readBootstage, renderBootstage } from "@ub/bootstage";
import { awkwardNames, needs, openInBrowser } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { BOOT, type Entry, stash } from "./forms";

const read = (entries: Entry[]) => readBootstage(stash(entries));
const marks = (times: string) =>
  read(times.split(" ").map((one) => ({ name: one[0]!, us: Number(one.slice(1)) })));
const boot = read(BOOT);
const slower = read([
  ...BOOT.slice(0, 2),
  { name: "dram", us: 30_000 },
  { name: "main_loop", us: 1_300_000 },
]);
const diff = buildBootstageDiff(boot, slower);

describe("one boot", () => {
  test("is a table with bars", () => {
    expect(formatBootstage(boot).split("\n").slice(2)).toEqual([
      "  Mark us  Elapsed us  Share  Stage",
      "        0           0   0.0%  reset",
      "    1,500       1,500   0.1%  board_init_f",
      "   41,500      40,000   3.2%  board_init_r  ▊",
      `1,250,000   1,208,500  96.7%  main_loop     ${"█".repeat(24)}`,
      "",
      "Accumulated time:",
      "                  900   0.1%  dm_f",
      "",
    ]);
  });

  test("is CSV, and JSON that reads back", () => {
    expect(formatBootstage(boot, "csv")).toMatch(
      /^kind,name,timeUs,elapsedUs\n.*\nmark,board_init_r,41500,40000\n.*\naccumulated,dm_f,,900\n$/s,
    );
    expect(readBootstage(formatBootstage(boot, "json"))).toEqual(boot);
  });

  test("is drawn with each bar starting where the last ended", () => {
    const bars = [
      ...renderBootstage(marks("a0 b100 c400")).matchAll(/x="(\S+)" y="\S+" width="(\S+)"/g),
    ];
    const [first, second] = bars.map(([, x, width]) => [Number(x), Number(width)]);
    expect(second).toEqual([first![0]! + first![1]!, 3 * first![1]!]);
  });

  test("whose clock never ran has figures", () => {
    expect(formatBootstage(marks("a0 b0")) + renderBootstage(marks("a0 b0"))).not.toContain("NaN");
  });
});

describe("two boots", () => {
  test("are compared between the marks that both have", () => {
    expect(formatBootstage(diff, "csv").split("\n").slice(2, -1)).toEqual([
      "mark,board_init_f,1500,1500,1500,1500,0",
      "mark,board_init_r,41500,,,,",
      "mark,dram,,30000,,,",
      "mark,main_loop,1250000,1300000,1248500,1298500,50000",
      "accumulated,dm_f,,,900,0,-900",
    ]);
    expect(formatBootstage(diff)).toMatch(
      /\(gone\)\n.*dram \(new\)\n.*\+50,000 +main_loop +\+{24}\n/,
    );
    expect(renderBootstage(diff)).toContain("board_init_f → main_loop");
    expect(diff.doubts).toBeUndefined();
  });

  test("match marks of one name in order", () => {
    const changes = buildBootstageDiff(marks("e10 a20 e30"), marks("e10 a20 e70")).marks;
    expect(changes.map(({ elapsedUs }) => elapsedUs?.delta)).toEqual([0, 0, 40]);
  });

  test.each([
    [marks("a1"), "ends at a and the earlier one at b"],
    [marks("a0 b0"), "stood still"],
    [{ ...marks("a1 b2"), incomplete: true as const }, "later boot lacks records"],
  ])("are doubted if the later one only looks faster: %#", (after, cause) => {
    expect(formatBootstage(buildBootstageDiff(marks("a1 b9"), after))).toContain(cause);
  });
});

describe("names stay text", () => {
  const names = ["reset", ...awkwardNames, "\x1b[2J", "=1+1", "x".repeat(500)];
  const odd = read(names.map((name, us) => ({ name, us, failed: us === 1 })));

  test.each([odd, buildBootstageDiff(odd, odd)])("in a table and in CSV: %#", (timings) => {
    expect(formatBootstage(timings)).not.toContain("\x1b");
    expect(formatBootstage(timings, "csv")).toContain(",'=1+1,");
  });

  test("in a picture, and inside it", async (context) => {
    needs(context, "chromium");
    const svg = renderBootstage(odd, { title: "<a & b>" });
    const { page, problems } = await openInBrowser("stages.svg", svg);
    expect(await page.locator("g").count()).toBe(names.length - 1);
    const ends = await page
      .locator("text")
      .evaluateAll((all) => all.map((text) => text.getBoundingClientRect().right));
    expect(Math.max(...ends)).toBeLessThan(Number(/width="(\d+)"/.exec(svg)![1]));
    expect(problems).toEqual([]);
  });
});
