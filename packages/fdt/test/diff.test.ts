import {
  type DiffTreesOptions,
  diffTrees,
  filterTree,
  formatDifferences,
  listNodes,
  readBlob,
  setProperty,
  type Tree,
  writeBlob,
} from "@ub/fdt";
import { needs, runOk } from "@ub/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEED, trees } from "./arbitraries";
import { blobTreeOf, treeOf } from "./fixtures";

const textOf = (a: Tree, b: Tree, options?: DiffTreesOptions) =>
  [...formatDifferences(diffTrees(a, b, options).differences)].join("");

/** Blobs of one tree with different phandles, in which `user` has these properties. */
function renumbered(before: string, after = before): [Tree, Tree] {
  const blob = (a: number, b: number, body: string) =>
    blobTreeOf(
      `/ { a: a { #clock-cells = <1>; phandle = <${a}>; };
      b: b { #clock-cells = <1>; phandle = <${b}>; }; user { ${body} }; };`,
      false,
    );
  return [blob(1, 2, before), blob(2, 1, after)];
}

test("a tree differs from itself in nothing after renumbering and reordering", () => {
  const NAMES = ["clocks", "vdd-supply", "acme,syscon", "rockchip,pins"];
  const use = fc.tuple(fc.constantFrom(...NAMES), fc.nat(5), fc.nat(8));
  const uses = fc.uniqueArray(use, { selector: ([name]) => name });
  const numbers = fc.uniqueArray(fc.integer({ min: 1, max: 9 }), { minLength: 6, maxLength: 6 });
  const nodeLists = fc.array(uses, { minLength: 6, maxLength: 6 });
  const check = fc.property(
    nodeLists,
    numbers,
    numbers,
    fc.boolean(),
    (lists, old, now, asSource) => {
      const sourceWith = (phandles: number[], order: <T>(list: T[]) => T[]) => {
        const nodes = lists.map((list, i) => {
          const properties = list.map(([name, to, n]) => {
            const cells = { "vdd-supply": `&n${to}`, "rockchip,pins": `${n} 1 2 &n${to}` }[name];
            return `${name} = <${cells ?? `&n${to} ${n}`}>;`;
          });
          return `n${i}: n${i} { #clock-cells = <1>; phandle = <${phandles[i]}>; ${order(properties).join(" ")} };`;
        });
        return `/ { ${order(nodes).join("\n")} };`;
      };
      const before = blobTreeOf(
        sourceWith(old, (list) => list),
        false,
      );
      const after = sourceWith(now, (list) => list.reverse());
      expect(textOf(before, asSource ? treeOf(after) : blobTreeOf(after, false))).toBe("");
    },
  );
  fc.assert(check, { seed: SEED, numRuns: 200 });
});

test("any tree is the same as its blob, and any change to a value is found", () => {
  const check = fc.property(trees, fc.nat(), fc.nat(), (tree, pick, at) => {
    const copy = readBlob(writeBlob(tree));
    expect(textOf(tree, copy)).toBe("");
    const candidates = listNodes(copy.root).flatMap((node) =>
      [...node.properties.values()].flatMap((one) =>
        one.name === "phandle" ? [] : { node, ...one },
      ),
    );
    if (candidates.length === 0) return;
    const { node, name, value } = candidates[pick % candidates.length]!;
    const changed = value.map((byte, i) => (i === at % value.length ? byte ^ 1 : byte));
    setProperty(node, name, value.length > 0 ? changed : "x");
    expect(diffTrees(tree, copy).differences).toContainEqual(
      expect.objectContaining({ kind: "changed", property: name }),
    );
  });
  fc.assert(check, { seed: SEED, numRuns: 200 });
});

test("a tree is the same once dtc has sorted it", (context) => {
  needs(context, "dtc");
  for (const tree of fc.sample(trees, { seed: SEED, numRuns: 10 })) {
    const flags = ["-q", "-f", "-s", "-I", "dtb", "-O", "dtb"];
    const sorted = runOk("dtc", flags, { input: writeBlob(tree) }).stdoutBytes;
    expect(textOf(tree, readBlob(sorted))).toBe("");
  }
});

test("each kind of difference has its lines", () => {
  const before = treeOf('/memreserve/ 16 1; / { old { x; y { }; }; n { s = "a"; gone; }; };');
  const after = treeOf('/memreserve/ 32 1; / { n { s = "b"; r = <&l>; }; l: new { }; };');
  expect(textOf(before, { ...after, bootCpu: 1 })).toBe(`-/memreserve/ 0x10 1;
+/memreserve/ 0x20 1;
-boot CPU 0
+boot CPU 1
-/old
-	x;
-/old/y
 /n
-	s = "a";
+	s = "b";
-	gone;
+	r = <&{/new}>;
+/new
`);
  const ignore = ["/old/", "/new", "s", "r", "gone"];
  expect(diffTrees(before, after, { ignore }).differences).toHaveLength(2);
});

test.each([
  ["clocks = <&a 1>;", "clocks = <&b 1>;", "<&{/a} 1>", "<&{/b} 1>"],
  ["clocks = <&a 1>;", "clocks = <&a 2>;", "<&{/a} 1>", "<&{/a} 2>"],
  ["bus-width = <1>;", "bus-width = <2>;", "<1>", "<2>"],
  ["acme,x = <&a 7>;", "acme,x = <&a 8>;", "<&{/a} 7>", "<&{/a} 8>"],
])("%s to %s is a change, however the numbers fall", (old, now, before, after) => {
  expect(diffTrees(...renumbered(old, now)).differences).toMatchObject([{ before, after }]);
});

test("a cell that is only assumed to be a phandle is noted, and is a change if strict", () => {
  const pair = renumbered("acme,syscon = <&a>;");
  expect(diffTrees(...pair)).toMatchObject({
    differences: [],
    diagnostics: [{ code: "phandles-assumed", message: expect.stringContaining("acme,syscon") }],
  });
  expect(textOf(...pair, { strict: true })).toContain("+\tacme,syscon = <2>;");
});

test("a mailbox's argument may be a phandle", () => {
  const pair = renumbered("mboxes = <&m &a>; m: m { #mbox-cells = <1>; };");
  expect(textOf(...pair)).toBe("");
});

test("in source, a plain number is never taken for a phandle", () => {
  const tree = (order: string, n: number) =>
    treeOf(`/ { r = <${order}>; n = <${n}>; a: a { }; b: b { }; };`);
  expect(textOf(tree("&a &b", 1), tree("&b &a", 2))).toContain("+\tn = <2>;");
});

test("a reference that trimming leaves without its target is a change", () => {
  const tree = blobTreeOf(
    "/ { c: c { #clock-cells = <0>; }; u { bootph-all; clocks = <&c>; }; };",
    false,
  );
  expect(textOf(tree, filterTree(tree, { phase: "spl" }))).toContain(
    "-\tclocks = <&{/c}>;\n+\tclocks = <1>;",
  );
});

test("overlays are compared by the labels that they use", () => {
  const overlay = (label: string) => blobTreeOf(`/plugin/; &${label} { p; };`);
  expect(textOf(overlay("a"), overlay("b"))).toBe(
    " /fragment@0\n-\ttarget = <&a>;\n+\ttarget = <&b>;\n",
  );
});

test("long values are told apart in one short line each", () => {
  const [before, after] = [0, 1].map((last) => {
    const tree = treeOf("/ { };");
    setProperty(tree.root, "data", new Uint8Array(5000).fill(last, -1));
    return tree;
  });
  const [change] = diffTrees(before!, after!).differences;
  expect(change!.before).toMatch(/^\[0{32} \/\* 5,000 bytes, FNV-1a \w{8} \*\/\]$/);
  expect(change!.after).not.toBe(change!.before);
});
