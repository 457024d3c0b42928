import {
  applyOverlay,
  compileProperty,
  copyNode,
  diffTrees,
  ensurePhandle,
  findNode,
  inspectNode,
  moveNode,
  pathOf,
  readBytes,
  readString,
  readTargets,
  renameNode,
  requireNode,
  type Tree,
} from "@ub/fdt";
import { refusal } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { blobTreeOf, hex, outline, sourceOf, treeOf } from "./fixtures";

const BOARD = `/ {
  aliases { serial0 = &uart; other = "/bus2"; };
  chosen { stdout-path = "/bus/serial:115200"; };
  osc: clock { #clock-cells = <0>; };
  bus: bus { ldo: ldo { }; uart: serial@1 { clocks = <&osc>; vdd-supply = <&ldo>; }; };
  bus2 { };
};`;
const targetOf = (tree: Tree, path: string, name: string) =>
  pathOf(readTargets(requireNode(tree, path), name)![0]!.node!);

describe("renaming and moving", () => {
  test("a renamed node stays in its place, and paths follow it", () => {
    const tree = blobTreeOf(BOARD);
    renameNode(requireNode(tree, "bus"), "soc");
    const wanted = BOARD.replace("bus: bus", "bus: soc").replace("/bus/serial", "/soc/serial@1");
    expect(outline(tree)).toEqual(outline(blobTreeOf(wanted)));
  });

  test("a moved node goes last, and keeps its references", () => {
    const tree = blobTreeOf(BOARD);
    moveNode(requireNode(tree, "ldo"), tree.root);
    moveNode(requireNode(tree, "serial0"), requireNode(tree, "/bus2"), "uart@2");
    expect([...tree.root.children.keys()].at(-1)).toBe("ldo");
    expect(requireNode(tree, "bus").children.size).toBe(0);
    expect(readString(requireNode(tree, "/chosen"), "stdout-path")).toBe("/bus2/uart@2:115200");
    expect(targetOf(tree, "uart", "vdd-supply")).toBe("/ldo");
  });

  test("an overlay's fixups follow", () => {
    const overlay = (body: string) => blobTreeOf(`/plugin/; &bus { ${body} };`);
    const user = "{ clocks = <&osc>; vdd-supply = <&v>; }";
    const edited = overlay(`v: v { }; a ${user};`);
    moveNode(findNode(edited, "/fragment@0/__overlay__/a")!, requireNode(edited, "v"), "b");
    const applied = (tree: Tree) => applyOverlay(blobTreeOf(BOARD), tree).tree;
    expect(
      diffTrees(applied(edited), applied(overlay(`v: v { b ${user}; };`))).differences,
    ).toEqual([]);
  });

  test("what cannot be done changes nothing", () => {
    const tree = treeOf(BOARD);
    const [bus, deep] = [
      requireNode(tree, "bus"),
      treeOf(`/ { ${"a { ".repeat(255)}${"};".repeat(255)} };`),
    ];
    const codes = [
      () => moveNode(bus, requireNode(tree, "uart")),
      () => moveNode(bus, treeOf("/ { };").root),
      () => renameNode(tree.root, "top"),
      () => renameNode(bus, "bus2"),
      () => renameNode(bus, "a/b"),
      () => copyNode(deep.root, bus, "deep"),
    ].map((action) => refusal(action)[0]!.code);
    expect(codes.join(" ")).toBe(
      "cannot-move cannot-move cannot-move duplicate-name bad-name tree-too-deep",
    );
    renameNode(bus, "bus");
    expect(outline(tree)).toEqual(outline(treeOf(BOARD)));
  });
});

describe("a copy", () => {
  test("has phandles of its own, and refers within itself as the original does", () => {
    const tree = blobTreeOf(BOARD);
    const bus = requireNode(tree, "bus");
    expect(pathOf(copyNode(bus, bus, "again"))).toBe("/bus/again");
    expect(targetOf(tree, "/bus/again/serial", "vdd-supply")).toBe("/bus/again/ldo");
    expect(targetOf(tree, "/bus/again/serial", "clocks")).toBe("/clock");
    expect(targetOf(tree, "uart", "vdd-supply")).toBe("/bus/ldo");
  });

  test("in another tree refers to the nodes of the same paths, or is refused", () => {
    const bus = requireNode(treeOf(BOARD), "bus");
    const other = treeOf("/ { x { phandle = <1>; }; clock { #clock-cells = <0>; }; };");
    expect(copyNode(bus, other.root).labels).toEqual([]);
    expect(targetOf(other, "/bus/serial", "clocks")).toBe("/clock");
    const empty = treeOf("/ { };");
    expect(refusal(() => copyNode(bus, empty.root))[0]!.message).toContain("/clock");
    expect(outline(empty)).toEqual(["/"]);
  });
});

test("a node keeps its phandle, or gets the next", () => {
  const tree = treeOf("/ { a { linux,phandle = <7>; }; b { }; c { }; };");
  expect(["/a", "/b", "/c", "/b"].map((path) => ensurePhandle(requireNode(tree, path)))).toEqual([
    7, 8, 9, 8,
  ]);
  const full = treeOf("/ { a { phandle = <0xfffffffe>; }; };");
  expect(refusal(() => ensurePhandle(full.root))).toMatchObject([{ code: "bad-phandle" }]);
});

test.each([
  ["serail0", "did you mean 'serial0'?"],
  ["&urat", "did you mean '&uart'?"],
  ["serial@1", "'/bus/serial@1'"],
  ["bus/ld", "did you mean '/bus/ldo'?"],
  ["/bus2/x", "the nearest that exists is /bus2, which has no children"],
  ["nothing-like-it", "give a full path"],
])("requireNode advises on %s", (path, fix) => {
  expect(refusal(() => requireNode(blobTreeOf(BOARD), path))[0]!.fix).toContain(fix);
});

describe("compileProperty", () => {
  test.each([
    '"okay"',
    '&uart, <&osc (1 + 2) &{bus/ldo}>, "é", &{/bus2}, [01], /bits/ 16 <3>;',
    '/incbin/("data")',
  ])("gives %s the bytes that it has in source", (source) => {
    const options = { readFile: () => "abc" };
    const tree = blobTreeOf(BOARD);
    expect(compileProperty(tree.root, "p", source, options)).toEqual([]);
    const wanted = treeOf(`${BOARD} &{/bus2} { p = ${source.replace(/;$/, "")}; };`, options);
    expect(hex(readBytes(tree.root, "p"))).toBe(hex(readBytes(requireNode(wanted, "/bus2"), "p")));
  });

  test("makes a flag of no text, and gives a target its phandle", () => {
    const tree = blobTreeOf(BOARD);
    compileProperty(tree.root, "flag", " ");
    compileProperty(tree.root, "acme,peer", "<&{/bus2}>");
    expect(sourceOf(tree)).toContain("\tflag;\n\tacme,peer = <&{/bus2}>;");
  });

  test.each([
    [BOARD, "<1>; q = <2>", "syntax-error"],
    [BOARD, "<&{/bus2} &osc1>", "unknown-reference"],
    ["/plugin/; &bus { l: a { }; };", "<&l>", "unknown-reference"],
  ])("refuses a bad value, and changes nothing (%#)", (board, source, code) => {
    const tree = blobTreeOf(board);
    expect(refusal(() => compileProperty(tree.root, "p", source))).toMatchObject([{ code }]);
    expect(outline(tree)).toEqual(outline(blobTreeOf(board)));
  });
});

test("inspectNode gives each value with its type", () => {
  const tree = blobTreeOf(`${BOARD} &bus { f; s = "one", "two"; b = [01]; clocks = <&osc>; };`);
  const node = inspectNode(requireNode(tree, "bus"), {
    properties: ["f", "s", "b", "clocks", "no"],
  });
  expect(node).toMatchObject({
    path: "/bus",
    labels: ["bus"],
    children: ["ldo", "serial@1"],
    properties: [
      { name: "f", type: "flag", value: true, source: "" },
      { type: "strings", value: ["one", "two"], source: '"one", "two"' },
      { type: "bytes", value: [1], hex: "01" },
      { type: "cells", value: [1], source: "<&osc>", references: [{ offset: 0, path: "/clock" }] },
    ],
  });
});

test("an alias is decompiled as a label, where there is one", () => {
  expect(sourceOf(blobTreeOf(BOARD))).toContain('serial0 = &uart;\n\t\tother = "/bus2";');
});
