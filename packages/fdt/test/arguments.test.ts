import { createReadStream } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import * as typed from "@ub/fdt";
import * as typedNode from "@ub/fdt/node";
import { scratchFolder } from "@ub/testing";
import { expect, test } from "vitest";
import { hex, outline, treeOf } from "./fixtures";

// biome-ignore lint/suspicious/noExplicitAny: these are the calls of a program that has no types
const fdt: Record<string, any> = { ...typed, ...typedNode };
const tree = treeOf("/ { a { bootph-pre-ram; clocks; dmas; c; }; };");
const { root } = tree;
const blob = typed.writeBlob(tree);
const SOURCE = '/dts-v1/; /include/ "soc.dtsi"';

test.each([
  ["okay", "6f6b617900"],
  [["a", "b"], "61006200"],
  ["", "00"],
  [Uint8Array.of(1, 2).buffer, "0102"],
  [new DataView(Uint8Array.of(1, 2).buffer, 1), "02"],
])("setProperty takes %j", (value, bytes) => {
  const node = typed.createTree().root;
  fdt.setProperty(node, "p", value);
  expect(hex(typed.readBytes(node, "p"))).toBe(bytes);
});

test("one value is a list of one, and either type of number will do", () => {
  const values = [
    fdt.encodeStrings("ab"),
    fdt.encodeU32s(5),
    fdt.encodeU32s(Uint32Array.of(6)),
    fdt.encodeU64s([7]),
  ];
  expect(values.map(hex)).toEqual(["616200", "00000005", "00000006", "0000000000000007"]);
});

test("a phase may be in capitals, and the properties to remove in one string", () => {
  const trimmed = fdt.filterTree(tree, { phase: "SPL", removeProps: '"clocks dmas"' });
  expect(outline(trimmed)).toEqual(["/", "/a", "  c="]);
});

test("phaseTag may be given to map", () => {
  const tags = (["spl", "tpl"] as const).map(typed.phaseTag);
  expect(tags).toEqual(["bootph-pre-ram", "bootph-pre-sram"]);
});

test("an ArrayBuffer goes where bytes do", () => {
  const bufferOf = (text: string) => new TextEncoder().encode(text).slice().buffer;
  expect(outline(fdt.readBlob(blob.buffer))).toEqual(outline(tree));
  const readFile = (path: string) => (path === "include/soc.dtsi" ? bufferOf("/ { a; };") : null);
  const compiled = fdt.compileSource(bufferOf(SOURCE), { includeDirs: "include", readFile });
  expect(outline(compiled.tree)).toEqual(["/", "  a="]);
});

test("loadTree takes a URL, an ArrayBuffer and a stream", async () => {
  const folder = scratchFolder({ "a b.dts": SOURCE, "soc.dtsi": "/ { a; };" });
  const path = join(folder, "a b.dts");
  for (const args of [
    [pathToFileURL(path)],
    [createReadStream(path)],
    [Readable.from([SOURCE]), { includeDirs: pathToFileURL(folder) }],
    [new Blob([SOURCE]).stream(), { includeDirs: folder }],
    [await new Blob([SOURCE]).arrayBuffer(), { file: pathToFileURL(path) }],
  ]) {
    expect(outline((await fdt.loadTree(...args)).tree)).toEqual(["/", "  a="]);
  }
});

const MISTAKES: [callee: string, argument: string, ...args: unknown[]][] = [
  ["addNode", "parent", tree, "a"],
  ["addNode", "name", root],
  ["applyOverlay", "base", blob, tree],
  ["applyOverlay", "overlay", tree, [tree]],
  ["buildPhandleIndex", "tree", root],
  ["compileProperty", "source", root, "a", 5],
  ["compileSource", "source", undefined],
  ["compileSource", "options", SOURCE, "board.dts"],
  ["compileSource", "symbols", SOURCE, { symbols: "false" }],
  ["compileSource", "readFile", SOURCE, { readFile: new Map() }],
  ["compileSource", "what readFile returns", SOURCE, { readFile: async () => "" }],
  ["copyNode", "parent", root, "/a"],
  ["diffTrees", "after", tree],
  ["diffTrees", "strict", tree, tree, { strict: "no" }],
  ["encodeStrings", "strings", undefined],
  ["encodeStrings", "strings[0]", [1]],
  ["encodeU32s", "cells", "12"],
  ["encodeU32s", "cells", [null]],
  ["encodeU64s", "numbers", [2 ** 60]],
  ["ensurePhandle", "node", tree],
  ["filterTree", "options", tree, "spl"],
  ["filterTree", "phase", tree, { phase: "proper" }],
  ["filterTree", "tags", tree, { phase: "spl", tags: true }],
  ["filterTree", "bareParents", tree, { phase: "spl", bareParents: "no" }],
  ["findCompatible", "compatible", tree, ["acme,uart"]],
  ["findIgnoredTags", "tree", { tree }, { phase: "spl" }],
  ["findLabel", "label", tree, root],
  ["findNode", "tree", Promise.resolve(tree), "/"],
  ["findNode", "path", tree, 1],
  ["formatDifferences", "differences", { differences: [] }],
  ["formatSource", "tree", blob],
  ["inspectNode", "options", root, "reg"],
  ["listLayoutOf", "node", "clocks"],
  ["listNodes", "top", tree],
  ["loadTree", "input", 0],
  ["loadTree", "input", SOURCE],
  ["loadTree", "input", new URL("data:,")],
  ["loadTree", "defines", blob, { defines: { A: 1 } }],
  ["loadTree", "includeDirs[0]", blob, { includeDirs: [1] }],
  ["loadTree", "cpp", blob, { cpp: ["gcc", "-E"] }],
  ["moveNode", "parent", root, "/a"],
  ["padBlob", "blob", tree],
  ["padBlob", "padding", blob, 1024],
  ["padBlob", "align", blob, { align: 3 }],
  ["parseBlob", "file", blob, { file: 1 }],
  ["pathOf", "node", tree],
  ["phaseTag", "phase", "all"],
  ["placeOf", "property", root, {}],
  ["readBlob", "bytes", "board.dtb"],
  ["readBytes", "name", root],
  ["readReg", "node", undefined],
  ["readString", "node", undefined, "status"],
  ["readStrings", "name", root, ["a"]],
  ["readTargets", "options", root, "clocks", "#clock-cells"],
  ["readTargets", "layout", root, "clocks", { layout: "#clock-cells" }],
  ["readU32", "node", "/a", "reg"],
  ["readU32s", "name", root, 0],
  ["readU64", "node", tree, "reg"],
  ["readU64s", "node", null, "reg"],
  ["removeNode", "node", tree, "/a"],
  ["removeProperty", "name", root, ["a"]],
  ["renameNode", "name", root.children.get("a")],
  ["requireNode", "path", tree, root],
  ["scanTargets", "phandles", root, "clocks", { phandles: tree }],
  ["scanTargets", "layout.count", root, "clocks", { layout: { count: -1 } }],
  ["setProperty", "value", root, "a", 5],
  ["setProperty", "value", root, "a", [1, 2]],
  ["setProperty", "value", root, "a", false],
  ["setProperty", "value", root, "a", null],
  ["setProperty", "value", root, "a", Uint32Array.of(1)],
  ["tagsOfPhase", "tags", "spl", "all"],
  ["translateReg", "node", tree],
  ["writeBlob", "tree", { root }],
  ["writeBlob", "tree.bootCpu", { ...tree, bootCpu: 2 ** 32 }],
  ["writeBlob", "tree.reservations", { ...tree, reservations: {} }],
  ["writeBlob", "tree.reservations[0]", { ...tree, reservations: [[1n, 2n]] }],
];

test.each(MISTAKES)("%s names a wrong '%s' (%#)", async (callee, argument, ...args) => {
  const error = await (async () => fdt[callee](...args))().catch((thrown: unknown) => thrown);
  expect(String(error).split(/: | must be /, 2)).toEqual([
    expect.stringMatching(/^(Type|Range)Error$/),
    argument,
  ]);
});

test("that is every export that takes an argument", () => {
  const tried = new Set(MISTAKES.map(([callee]) => callee));
  expect(Object.keys(fdt).filter((name) => !tried.has(name))).toEqual(["createTree"]);
});
