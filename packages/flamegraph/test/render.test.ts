import { buildStacks, parseFolded, renderFlameGraph } from "@ub/flamegraph";
import { captureOfOutline, captureOfRecursion, refusal } from "@ub/testing";
import fc from "fast-check";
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

  test("merges two functions of one name, under one caller or turned over", () => {
    const draw = (outline, inverted) =>
      shapes(framesOf(buildStacks(treeOf(captureOfOutline(outline)), "timing"), { inverted }));
    expect(draw("probe 1\n  a 1\nprobe#2 1\n  a 1", false)).toEqual([
      "all 0+1000 row 0",
      "probe 0+1000 row 1",
      "a 0+500 row 2",
    ]);
    expect(draw("a 0\n  probe 1\nprobe#2 1", true)).toEqual([
      "all 0+1000 row 0",
      "probe 0+1000 row -1",
      "a 0+500 row -2",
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

describe("turned over", () => {
  const totalsOf = (frames) =>
    frames
      .map(
        ({ name, details, y }) =>
          `${Math.abs(y - frames[0].y)} ${name} ${details.split(", self")[0]}`,
      )
      .sort();

  test("has the frames of the reversed lines, alone or compared", () => {
    const names = fc.array(fc.constantFrom("a", "b", "all"), { minLength: 1, maxLength: 6 });
    const lines = fc.array(fc.tuple(names, fc.integer({ min: 1, max: 20 })), { minLength: 1 });
    const read = (run, turn) =>
      run && parseFolded(run.map(([stack, n]) => `${turn(stack).join(";")} ${n}`).join("\n"));
    const property = fc.property(lines, fc.option(lines, { freq: 2 }), (after, before) => {
      const draw = (turn, inverted) =>
        totalsOf(framesOf(read(after, turn), { before: read(before, turn), inverted }));
      expect(draw((stack) => stack, true)).toEqual(draw((stack) => stack.toReversed(), false));
    });
    fc.assert(property, { seed: 12, numRuns: 40 });
  });

  test("with millions of frames, shows all that can be seen, and says that others are left out", () => {
    // Each of 30,000 light functions has the same 100 callers, and so has a heavy one.
    const depth = 100;
    const names = Array.from({ length: depth + 30_000 }, (_, i) => `f${i}`);
    const stacks = {
      unit: "calls",
      names,
      functions: Int32Array.from(names.keys()),
      parents: Int32Array.from(names, (_, i) => Math.min(i, depth) - 1),
      weights: Float64Array.from(names, (_, i) => +(i >= depth)).fill(29_999, -1),
    };
    const svg = renderFlameGraph(stacks, { inverted: true });
    expect(svg.match(/<title>f\d+\n29,999 calls \(50.0%\)/g)).toHaveLength(depth + 1);
    expect(svg.slice(0, 3000)).toContain("but for some of those too thin to see");
    expect(renderFlameGraph(parseFolded("a;b 1"), { inverted: true })).not.toContain(
      "but for some",
    );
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

  test("a long name that deep recursion repeats", () => {
    const stacks = buildStacks(treeOf(captureOfRecursion(10_000)), "timing");
    const names = stacks.names.map(() => "f".repeat(100_000));
    const problems = refusal(() => renderFlameGraph({ ...stacks, names }));
    expect(problems[0].message).toContain("more than 50,000,000 characters");
  });

  test("turning over stacks that would take minutes", () => {
    const stacks = buildStacks(treeOf(captureOfRecursion(50_000)), "timing");
    const problems = refusal(() => renderFlameGraph(stacks, { inverted: true }));
    expect(problems).toMatchObject([{ code: "graph-too-large" }]);
  });
});
