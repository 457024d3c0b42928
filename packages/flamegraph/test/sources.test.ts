import { buildStacks, renderFlameGraph } from "@ub/flamegraph";
import { captureOfOutline, refusal, withSources } from "@ub/testing";
import { expect, test } from "vitest";
import { bootTree, treeOf } from "./trees";

const capture = captureOfOutline("boot 100\n  probe 200\n    send 300\n  probe#2 400");
const tree = treeOf(
  withSources(capture, ["boot.c:1", "mmc/host.c:2", "mmc/core.c:3", "net/<b>.c:4"]),
);
const stacks = buildStacks(tree, "timing");

function framesOf(svg: string) {
  const frames = svg.matchAll(/<g><title>([^<]*)<\/title><rect [^>]*fill="(#\w+)"/g);
  return Array.from(frames, ([, title, color]) => {
    const [name, details, place] = title!.split("\n");
    return { name, size: /^[\d.]+ \w+/.exec(details!)![0], place, color };
  });
}

test("functions of one name have a frame each, with its place", () => {
  expect(framesOf(renderFlameGraph(stacks)).filter(({ name }) => name === "probe")).toMatchObject([
    { size: "500 us", place: "mmc/host.c:2" },
    { size: "400 us", place: "net/&lt;b&gt;.c:4" },
  ]);
});

test("with colours by directory, those of one folder match and others do not", () => {
  const [, boot, probe, send, other] = framesOf(renderFlameGraph(stacks, { colors: "dir" }));
  expect(send!.color).toBe(probe!.color);
  expect(new Set([boot, probe, other].map((frame) => frame!.color)).size).toBe(3);
  expect(
    refusal(() => renderFlameGraph(buildStacks(bootTree, "timing"), { colors: "dir" })),
  ).toMatchObject([{ code: "no-source-lines" }]);
});

test("a comparison goes by name, so a run with no sources matches", () => {
  const svg = renderFlameGraph(stacks, { before: buildStacks(treeOf(capture), "timing") });
  expect(framesOf(svg).map(({ name }) => name)).toEqual(["all", "boot", "probe", "send"]);
});

test.for([
  ["timing", "delay", ["delay 1.02 ms", "clock 1.00 ms", "boot 1.00 ms", "boot 20 us"]],
  ["timing", "scan", ["scan 830 us", "boot 830 us"]],
  ["calls", "clock", ["clock 2 calls", "boot 2 calls"]],
] as const)("by %s, the callers of %s share its total", ([measure, callers, expected]) => {
  const frames = framesOf(renderFlameGraph(buildStacks(bootTree, measure), { callers }));
  expect(frames.slice(1).map(({ name, size }) => `${name} ${size}`)).toEqual(expected);
});

test("a wrong name gets the nearest", () => {
  expect(refusal(() => renderFlameGraph(stacks, { callers: "sand" }))).toMatchObject([
    { code: "function-not-found", fix: "did you mean send?" },
  ]);
});
