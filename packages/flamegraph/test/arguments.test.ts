import { buildStacks, formatFolded, parseFolded, renderFlameGraph } from "@ub/flamegraph";
import { expect, test } from "vitest";
import { bootTree } from "./trees";

const stacks = parseFolded("a;b 1\na 2");

test("what was plainly meant is done", () => {
  expect(parseFolded(new TextEncoder().encode("a;b 1\na 2").buffer)).toEqual(stacks);
  expect(buildStacks(bootTree, "Timing").unit).toBe("us");
  const byHand = { ...stacks, functions: [0, 1], parents: [-1, 0], weights: [2, 1] };
  expect(renderFlameGraph(byHand, { title: null, before: null })).toBe(renderFlameGraph(stacks));
});

test.for([
  [buildStacks, [stacks, "calls"], /^tree must be a CallTree/],
  [buildStacks, [bootTree, "time"], /^measure must be one of "timing", "calls"/],
  [formatFolded, [bootTree], /^measure must be/],
  [parseFolded, [["a 1"]], /^input must be/],
  [parseFolded, ["a 1", "us"], /^options must be/],
  [parseFolded, ["a 1", { unit: 1 }], /^unit must be/],
  [parseFolded, ["a 1", { file: 1 }], /^file must be/],
  [renderFlameGraph, [bootTree], /^stacks must be Stacks, from buildStacks/],
  [renderFlameGraph, [stacks, "Boot"], /^options must be/],
  [renderFlameGraph, [stacks, { width: "100%" }], /^width must be/],
  [renderFlameGraph, [stacks, { title: 1 }], /^title must be/],
  [renderFlameGraph, [stacks, { inverted: "false" }], /^inverted must be/],
  [renderFlameGraph, [stacks, { before: "a 1" }], /^before must be Stacks/],
  [renderFlameGraph, [JSON.parse(JSON.stringify(stacks))], /^stacks.functions must be an array/],
  [renderFlameGraph, [{ ...stacks, weights: [1] }], /^stacks.weights must be an array/],
  [renderFlameGraph, [{ ...stacks, weights: [1, -1] }], /^stacks.weights\[1] must be/],
  [renderFlameGraph, [{ ...stacks, parents: [1, -1] }], /^stacks.parents\[0] must be/],
  [renderFlameGraph, [{ ...stacks, functions: [0, 2] }], /^stacks.functions\[1] must be/],
] as const)("a wrong argument is named (%#)", ([call, args, message]) => {
  expect(() => Reflect.apply(call, undefined, args)).toThrow(message);
});
