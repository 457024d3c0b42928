import { buildReport } from "@ub/call-tree";
import { formatFolded, parseFolded, type Stacks } from "@ub/flamegraph";
import {
  awkwardNames,
  captureOfOutline,
  captureOfRecursion,
  needs,
  refusal,
  runOk,
  savedForms,
} from "@ub/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bootTree, treeOf } from "./trees";

const FLAMEGRAPH_PL = "/usr/share/perl5/Devel/NYTProf/flamegraph.pl";

const folded = (tree, measure) => [...formatFolded(tree, measure)].join("");

function weightsByPath({ names, functions, parents, weights }: Stacks) {
  const paths: string[] = [];
  for (const [i, parent] of parents.entries()) {
    paths[i] = `${parent < 0 ? "" : `${paths[parent]};`}${names[functions[i]]}`;
  }
  return paths.map((path, i) => [path, weights[i]]);
}

describe("formatFolded", () => {
  test("counts entries, parents first and children in order of first call", () => {
    expect(folded(bootTree, "calls")).toBe(`\
boot 1
boot;scan 1
boot;scan;scan 1
boot;scan;scan;bind 1
boot;scan;bind 1
boot;clock 2
boot;clock;delay 1
boot;delay 1
`);
  });

  test("writes self time, 1 for none, and keeps two functions of one name apart", () => {
    const tree = treeOf(captureOfOutline("main 0\n  probe 5\n  probe#2 7"));
    expect(folded(tree, "timing")).toBe("main 1\nmain;probe 5\nmain;probe 7\n");
  });

  test("makes up no call for a stack that was only returned to", () => {
    const tree = treeOf(captureOfOutline("main 1\n  probe 5"));
    expect(folded({ ...tree, calls: Float64Array.of(0, 1) }, "calls")).toBe(
      "main 0\nmain;probe 1\n",
    );
  });

  test("a name cannot split a stack", () => {
    expect(folded(treeOf(captureOfOutline("a;b\x07 5")), "timing")).toBe("a:b\\x07 5\n");
  });

  test.for([
    [10_000, "f", /50,005,000 frames, and the limit is 50,000,000/],
    [2000, "f".repeat(600), /characters of names, and the limit is 1,073,741,824/],
  ] as const)(
    "stacks %i deep that would fill a disk are refused at once",
    ([depth, name, message]) => {
      const tree = treeOf(captureOfRecursion(depth));
      const named = { ...tree, names: tree.names.map(() => name) };
      expect(refusal(() => formatFolded(named, "calls"))).toMatchObject([
        { code: "output-too-large", message: expect.stringMatching(message) },
      ]);
    },
  );

  test("flamegraph.pl finds the totals of the report", (context) => {
    needs(context, "perl", FLAMEGRAPH_PL);
    const svg = runOk("perl", [FLAMEGRAPH_PL], { input: folded(bootTree, "timing") }).stdout;
    const totalsByName = new Map<string, number[]>();
    for (const [, name, count] of svg.matchAll(/<title>(\w+) \(([\d,]+) samples/g)) {
      totalsByName.set(name, [...(totalsByName.get(name) ?? []), Number(count.replace(",", ""))]);
    }
    const { totalUs, functions } = buildReport(bootTree);
    expect(totalsByName.get("all")).toEqual([totalUs]);
    for (const { name, totalUs } of functions) {
      const frames = totalsByName.get(name)!;
      // One frame of the recursive function is inside the other.
      const total = name === "scan" ? Math.max(...frames) : frames.reduce((a, b) => a + b);
      expect([name, total]).toEqual([name, totalUs]);
    }
  });
});

describe("parseFolded", () => {
  const text =
    "# perf\nmain;operator new(long, int) 2.5\nidle\t1e3\n\nmain 1\nmain;operator new(long, int)  4\n";

  test.for(savedForms(text))("adds up equal stacks, in any order: %s", ([, bytes]) => {
    expect(weightsByPath(parseFolded(bytes))).toEqual([
      ["main", 1],
      ["main;operator new(long, int)", 6.5],
      ["idle", 1000],
    ]);
  });

  test("takes any name, and the unit from its options", () => {
    const names = [...awkwardNames.filter((name) => !name.includes(";")), "thread 7"];
    const stacks = parseFolded(names.map((name) => `${name} 1`).join("\n"), { unit: "bytes" });
    expect(stacks).toMatchObject({ names, unit: "bytes" });
  });

  test("reads what formatFolded writes", () => {
    const stacks = parseFolded(folded(bootTree, "timing"));
    expect([stacks.parents, stacks.weights]).toEqual([bootTree.parents, bootTree.selfUs]);
  });

  test.for([
    ["\n\n", /empty/],
    ["hello, world\n".repeat(50), /not a file of folded stacks/],
    ["a;b 1 2\na 3 4\n", /two numbers/],
  ] as const)("another kind of file gets one line (%#)", ([input, message]) => {
    expect(refusal(() => parseFolded(input, { file: "x" }))).toMatchObject([
      { code: "not-folded-stacks", place: { file: "x" }, message: expect.stringMatching(message) },
    ]);
  });

  test("each bad line is named, up to ten", () => {
    const problems = refusal(() => parseFolded(`a 1\n\nb -1\nc 1,5\nd 1e999\n${"e\n".repeat(50)}`));
    expect(problems).toHaveLength(10);
    expect(problems.slice(0, 3)).toMatchObject([
      { code: "bad-folded-line", place: { line: 3, lineText: "b -1" } },
      { place: { line: 4 } },
      { place: { line: 5 } },
    ]);
  });

  test("no weight is lost", () => {
    const line = fc.tuple(fc.array(fc.constantFrom(..."abc"), { minLength: 1 }), fc.nat(999));
    const property = fc.property(fc.array(line, { minLength: 1 }), (lines) => {
      const stacks = parseFolded(lines.map(([names, n]) => `${names.join(";")} ${n}`).join("\n"));
      for (const [path, weight] of weightsByPath(stacks)) {
        const same = lines.filter(([names]) => names.join(";") === path);
        expect(weight).toBe(same.reduce((sum, [, n]) => sum + n, 0));
      }
      expect(stacks.weights.reduce((a, b) => a + b)).toBe(lines.reduce((sum, [, n]) => sum + n, 0));
    });
    fc.assert(property, { seed: 6 });
  });
});
