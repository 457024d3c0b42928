import { buildReport, type CallTree } from "@ub/call-tree";
import {
  captureOfOutline,
  captureOfRecursion,
  captureOfSteps,
  refusal,
  type Step,
} from "@ub/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BOOT, treeOf } from "./trees";

function rows(tree: CallTree) {
  const paths: string[] = [];
  return Array.from(tree.functions, (func, i) => {
    const parent = tree.parents[i];
    paths[i] = `${parent < 0 ? "" : `${paths[parent]};`}${tree.names[func]}`;
    expect(tree.depths[i]).toBe(paths[i].split(";").length - 1);
    return [paths[i], tree.calls[i], tree.selfUs[i], tree.totalUs[i], tree.longestUs[i]];
  });
}

test("calls merge by stack, depth first, with children in order of first call", () => {
  expect(rows(treeOf(captureOfOutline(`${BOOT}late 7\nboot 0\n  clock 0\n    pll 5`)))).toEqual([
    ["boot", 2, 100, 2005, 2000],
    ["boot;clock", 3, 50, 1055, 1050],
    ["boot;clock;delay", 1, 1000, 1000, 1000],
    ["boot;clock;pll", 1, 5, 5, 5],
    ["boot;scan", 1, 10, 830, 830],
    ["boot;scan;scan", 1, 20, 320, 320],
    ["boot;scan;scan;bind", 1, 300, 300, 300],
    ["boot;scan;bind", 1, 500, 500, 500],
    ["boot;delay", 1, 20, 20, 20],
    ["late", 1, 7, 7, 7],
  ]);
});

test("two static functions with one name stay apart", () => {
  expect(rows(treeOf(captureOfOutline("probe 1\nprobe#2 2\nprobe 4")))).toEqual([
    ["probe", 2, 5, 5, 4],
    ["probe", 1, 2, 2, 2],
  ]);
});

test("any records give the times that a plain walk over them gives", () => {
  const record = fc.tuple(fc.boolean(), fc.constantFrom(..."abcd"), fc.nat(20));
  const property = fc.property(fc.array(record, { maxLength: 200, size: "max" }), (records) => {
    const steps: Step[] = [];
    const selfUs = new Map<string, number>();
    const totalUs = new Map<string, number>();
    const add = (map, key, us) => map.set(key, (map.get(key) ?? 0) + us);
    const stack: string[] = [];
    let nowUs = 0;
    for (const [enter, name, gapUs] of [[true, "a", 0] as const, ...records]) {
      nowUs += gapUs;
      steps.push([enter ? "enter" : "exit", name, nowUs]);
      if (stack.length > 0) add(selfUs, stack.join(";"), gapUs);
      for (const open of new Set(stack)) add(totalUs, open, gapUs);
      if (enter) {
        stack.push(name);
        add(selfUs, stack.join(";"), 0);
        add(totalUs, name, 0);
      } else if (stack.includes(name)) {
        stack.length = stack.lastIndexOf(name);
      }
    }
    const tree = treeOf(captureOfSteps(steps));
    expect(new Map(rows(tree).map(([path, , self]) => [path, self]))).toEqual(selfUs);
    expect(new Map(buildReport(tree).functions.map((f) => [f.name, f.totalUs]))).toEqual(totalUs);
  });
  fc.assert(property, { seed: 6, numRuns: 60 });
});

test("a function with 20,000 different children finds each of them again", () => {
  const children = Array.from({ length: 20_000 }, (_, i) => `  f${i} 1\n`).join("");
  const tree = treeOf(captureOfOutline(`main 0\n${children}${children}`));
  expect([...tree.calls]).toEqual([1, ...Array(20_000).fill(2)]);
});

test("the figures of 160,000 stacks, and of the call that is open around them, are all kept", () => {
  const leaves = Array.from({ length: 400 }, (_, i) => `    leaf${i} 1\n`).join("");
  const round = Array.from({ length: 400 }, (_, i) => `  f${i} 0\n${leaves}`).join("");
  const tree = treeOf(captureOfOutline(`idle 7\nmain 0\n${round}${round}`));
  expect([...tree.totalUs.subarray(0, 2)]).toEqual([7, 320_000]);
  expect(tree.calls).toHaveLength(160_402);
  expect(new Set(tree.calls.subarray(2))).toEqual(new Set([2]));
  expect(new Set(tree.longestUs.subarray(2))).toEqual(new Set([400, 1]));
});

test("recursion 100,000 deep overflows no stack", () => {
  const report = buildReport(treeOf(captureOfRecursion(100_000)), { paths: true });
  expect(report.functions).toMatchObject([{ calls: 100_000, selfUs: 199_999, totalUs: 199_999 }]);
  expect(report.paths?.at(-1)).toMatchObject({ depth: 99_999, totalUs: 1 });
});

test("more than a million distinct stacks are refused", () => {
  const steps: Step[] = [];
  const names = Array.from({ length: 1000 }, (_, i) => `f${i}`);
  for (const outer of names) {
    steps.push(["enter", outer, 0]);
    for (const inner of names) steps.push(["enter", inner, 0], ["exit", inner, 0]);
    steps.push(["exit", outer, 0]);
  }
  expect(refusal(() => treeOf(captureOfSteps(steps)))).toMatchObject([
    { code: "too-many-stacks", message: expect.stringContaining("1,000,000") },
  ]);
});
