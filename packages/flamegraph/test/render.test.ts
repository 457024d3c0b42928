import { buildStacks, parseFolded, renderFlameGraph } from "@ub/flamegraph";
import { captureOfRecursion, refusal } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { bootTree, treeOf } from "./trees";

/** The frames of the still picture. At this width, 1,000 pixels span the graph. */
function framesOf(stacks, options = {}) {
  const svg = renderFlameGraph(stacks, { width: 1032, ...options });
  const frame =
    /<g><title>(.*)\n(.*?)<\/title><rect x="(.*?)" y="(.*?)" width="(.*?)".*? fill="(.*?)"\/>(?:<text.*?>(.*?)<)?/g;
  return Array.from(svg.matchAll(frame), ([, name, details, x, y, width, fill, label]) => {
    return { name, details, fill, label, x: x - 16, y: +y, width: Math.ceil(+width + 0.5) };
  });
}

const shapes = (frames) =>
  frames.map(({ name, x, y, width }) => `${name} ${x}+${width} row ${(frames[0].y - y) / 18}`);

describe("the still picture", () => {
  test("stands each function on its caller, in order of first call, as wide as its time", () => {
    const frames = framesOf(buildStacks(bootTree, "timing"));
    expect(shapes(frames)).toEqual([
      "all 0+1000 row 0",
      "boot 0+1000 row 1",
      "scan 0+415 row 2",
      "scan 0+160 row 3",
      "bind 0+150 row 4",
      "bind 160+250 row 3",
      "clock 415+525 row 2",
      "delay 415+500 row 3",
      "delay 940+10 row 2",
    ]);
    expect(frames[6].details).toBe("1.05 ms (52.5%), self 50 us");
  });

  test("counts calls", () => {
    const details = framesOf(buildStacks(bootTree, "calls")).map((frame) => frame.details);
    expect([details[0], details[6], details[7]]).toEqual([
      "9 calls (100.0%)",
      "3 calls (33.3%), self 2 calls",
      "1 call (11.1%), self 1 call",
    ]);
  });

  test("turned over, hangs the callers below each function, the heaviest first", () => {
    const stacks = parseFolded("a;wait 10\nb;wait 60\nb 15\na 15\nidle 0");
    expect(shapes(framesOf(stacks, { inverted: true }))).toEqual([
      "all 0+1000 row 0",
      "wait 0+700 row -1",
      "b 0+600 row -2",
      "a 600+100 row -2",
      "a 700+150 row -1",
      "b 850+150 row -1",
    ]);
  });

  test("shortens a name to its frame, and leaves out what is too thin to see", () => {
    const frames = framesOf(parseFolded("wide 9389\ndevice_probe 500\nthin 110\nunseen 1"));
    expect(frames.map(({ label }) => label)).toEqual(["all", "wide", "devic…", undefined]);
  });

  test("gives a name one colour in every graph", () => {
    const fill = (text) =>
      framesOf(parseFolded(text)).find(({ name }) => name === "mmc_init")!.fill;
    expect(fill("mmc_init 1")).toBe(fill("a 5\nb;mmc_init 9"));
    const fills = framesOf(parseFolded("mmc_init 1\nmmc_read 1\nfdt_open 1")).map((f) => f.fill);
    expect(new Set(fills).size).toBe(4);
  });

  test("a stack 50,000 deep overflows nothing", () => {
    expect(framesOf(buildStacks(treeOf(captureOfRecursion(50_000)), "timing")).length).toBe(49_981);
  });
});

describe("a comparison", () => {
  const before = parseFolded("gone 2000\nsame 2000\ngrew 1000\nshrank 2000");
  const after = parseFolded("same 2000\ngrew 2000\nshrank 1000\nnew 2000");
  const frames = Object.fromEntries(framesOf(after, { before }).map((f) => [f.name, f]));
  const redness = (name) => {
    const [red, , blue] = Buffer.from(frames[name].fill.slice(1), "hex");
    return red - blue;
  };

  test("keeps room for what went away", () => {
    expect(frames.gone).toMatchObject({
      width: 200,
      details: "2,000 samples → 0 samples (-2,000 samples, -100.0%)",
    });
    expect(frames.new.details).toBe("0 samples → 2,000 samples (+2,000 samples, new)");
  });

  test("goes from blue through grey to red", () => {
    const scale = ["gone", "shrank", "same", "grew", "new"].map(redness);
    expect(scale.map((value) => Math.sign(Math.trunc(value / 10)) + 0)).toEqual([-1, -1, 0, 1, 1]);
    expect(scale).toEqual([...new Set(scale)].sort((a, b) => a - b));
  });

  test("needs one unit", () => {
    expect(() => renderFlameGraph(buildStacks(bootTree, "calls"), { before })).toThrow(/samples/);
  });
});

describe("is refused:", () => {
  test("an empty picture", () => {
    const problems = refusal(() => renderFlameGraph(parseFolded("a;b 0")));
    expect(problems).toMatchObject([{ code: "nothing-to-draw" }]);
  });

  test("a picture that no browser could show", () => {
    const problems = refusal(() => renderFlameGraph(parseFolded(`${"a;".repeat(200_000)}b 1`)));
    expect(problems[0].message).toContain("more than 200,000 frames at once");
  });

  test("turning over stacks that would take minutes", () => {
    const stacks = buildStacks(treeOf(captureOfRecursion(50_000)), "timing");
    const problems = refusal(() => renderFlameGraph(stacks, { inverted: true }));
    expect(problems).toMatchObject([{ code: "graph-too-large" }]);
  });
});
