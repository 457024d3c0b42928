import { DiagnosticError } from "@ub/diagnostics";
import { emitC } from "@ub/dtoc-emit-c";
import {
  type BuildModelOptions,
  buildModel,
  formatModel,
  type Model,
  parseModel,
} from "@ub/dtoc-model";
import {
  addNode,
  createTree,
  encodeStrings,
  encodeU32s,
  readBlob,
  setProperty,
  type Tree,
  type TreeNode,
  writeBlob,
} from "@ub/fdt";
import { needs, runOk, scratchFolder } from "@ub/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { index, writeProgram } from "./fixture";

const SEED = 20_260_701;

/** Few names, so that they meet; awkward ones, so that C minds. */
const nodeName = fc.constantFrom(
  ..."a b a-b a_b b@1 root linux 3v3 int * ?? x\\ __LINE__".split(" "),
);
const propertyName = fc.oneof(
  fc.constantFrom(
    ..."v w default linux true 3v3 __attribute__ clock-frequency ngpios constructor".split(" "),
  ),
  fc.stringMatching(/^[a-c0-9,.+?#*-]{1,5}$/),
);
const value = fc.oneof(
  fc.uint8Array({ maxLength: 9 }),
  fc.array(fc.stringMatching(/^[a?/*"\\=]{0,5}$/), { maxLength: 3 }).map(encodeStrings),
  fc.array(fc.constantFrom(0, 1, 0x41424300, 0xffffffff), { maxLength: 3 }).map(encodeU32s),
);

const node = fc.record({
  /** Which of the nodes so far is its parent. */
  parent: fc.nat(),
  name: nodeName,
  compatible: fc.constantFrom("acme,dev", "acme,dev", "acme,bus", "acme,uart"),
  properties: fc.array(fc.tuple(propertyName, value), { maxLength: 4 }),
  cellCounts: fc.tuple(
    fc.integer({ min: 1, max: 3 }),
    fc.integer({ min: 0, max: 2 }),
    fc.integer({ min: 0, max: 2 }),
  ),
  regEntries: fc.integer({ min: 0, max: 2 }),
  /** Which nodes it takes clocks from; 0 is an empty slot. */
  clocks: fc.option(fc.array(fc.nat(), { maxLength: 3 })),
});

const anyTree: fc.Arbitrary<Tree> = fc
  .array(node, { minLength: 1, maxLength: 14, size: "max" })
  .map((specs) => {
    const tree = createTree();
    const made = [{ node: tree.root, cellCounts: [2, 2, 0] }];
    const setCells = (to: TreeNode, name: string, ...cells: number[]) =>
      setProperty(to, name, encodeU32s(cells));
    for (const { name, compatible, properties, cellCounts, regEntries, clocks, ...spec } of specs) {
      const parent = made[spec.parent % made.length]!;
      if (parent.node.children.has(name)) continue;
      const child = addNode(parent.node, name);
      setProperty(child, "compatible", encodeStrings([compatible]));
      for (const [property, bytes] of properties) setProperty(child, property, bytes);
      for (const [i, kind] of ["address", "size", "clock"].entries())
        setCells(child, `#${kind}-cells`, cellCounts[i]!);
      setCells(child, "phandle", made.length);
      made.push({ node: child, cellCounts });

      const regCells = regEntries * (parent.cellCounts[0]! + parent.cellCounts[1]!);
      if (regCells > 0) setCells(child, "reg", ...Array(regCells).fill(0xfffffffe));
      const slots = clocks
        ?.map((n) => n % made.length)
        .map((n) => [n, ...Array(made[n]!.cellCounts[2]).fill(0xffffffff)]);
      if (slots) setCells(child, "clocks", ...slots.flat());
    }
    return tree;
  });

const anyOptions = fc.record({ instantiate: fc.boolean(), compatDefines: fc.boolean() });

/** Any failure but a diagnostic fails the test. */
function modelOrNothing(load: () => Tree, options: BuildModelOptions): Model | undefined {
  try {
    return buildModel(load(), index, options).model;
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

test("any tree gives C that compiles, or a diagnostic", (context) => {
  needs(context, "gcc");
  const folder = scratchFolder();
  let compiled = 0;
  fc.assert(
    fc.property(anyTree, anyOptions, (tree, options) => {
      const model = modelOrNothing(() => tree, options);
      if (!model) return;
      runOk("gcc", ["-fsyntax-only", ...writeProgram(folder, model)]);
      expect(parseModel(formatModel(model))).toStrictEqual(model);
      compiled++;
    }),
    { seed: SEED, numRuns: 150 },
  );
  expect(compiled).toBeGreaterThan(90);
});

test("a blob with changed bytes gives C or a diagnostic", () => {
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  let emitted = 0;
  fc.assert(
    fc.property(anyTree, anyOptions, changes, (tree, options, edits) => {
      const blob = writeBlob(tree);
      for (const [at, byte] of edits) blob[at % blob.length] = byte;
      const model = modelOrNothing(() => readBlob(blob), options);
      if (!model) return;
      for (const { content } of emitC(model)) expect(content).toMatch(/^[\t\n -~]+$/);
      emitted++;
    }),
    { seed: SEED, numRuns: 1000 },
  );
  expect(emitted).toBeGreaterThan(50);
});
