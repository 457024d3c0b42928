import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DiagnosticError } from "@ub/diagnostics";
import {
  applyOverlay,
  findNode,
  formatSource,
  pathOf,
  readBlob,
  readTargets,
  removeNode,
  removeProperty,
  type Tree,
  writeBlob,
} from "@ub/fdt";
import { needs, refusal, runOk, scratchFolder } from "@ub/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SEED } from "./arbitraries";
import { blobTreeOf, dtc, hex, outline, sourceOf, treeOf } from "./fixtures";

const BASE = `/ {
  aliases { i2c0 = &i2c; };
  osc: clock { #clock-cells = <1>; };
  soc { i2c: i2c@1000 { status = "disabled"; clocks = <&osc 0>; eeprom@50 { a; }; };
    spare: spi@2000 { }; };
};`;
const CAMERA = `/plugin/;
  &i2c { status = "okay"; x; y;
    vdd: regulator { }; cam: camera@10 { vdd-supply = <&vdd>; clocks = <&osc 1>; m = "s", <&vdd>; };
    eeprom@50 { b; }; };
  &{/} { top: lamp { camera = <&cam>; }; };`;
const base = blobTreeOf(BASE);
const stack = (...overlays: Tree[]) =>
  overlays.reduce((tree, overlay) => applyOverlay(tree, overlay).tree, base);

function fdtoverlay(...overlays: Tree[]): Tree {
  const files = Object.fromEntries([base, ...overlays].map((tree, i) => [i, writeBlob(tree)]));
  const cwd = scratchFolder(files);
  runOk("fdtoverlay", ["-o", "out", "-i", ...Object.keys(files)], { cwd });
  return readBlob(readFileSync(join(cwd, "out")));
}

/** Overlays of a few blocks, whose new nodes refer to each other and to the base. */
const overlays = fc
  .array(
    fc.tuple(
      fc.constantFrom("&i2c", "&spare", "&{/}", "&{/soc/i2c@1000/eeprom@50}"),
      fc.uniqueArray(fc.constantFrom("status", "a", "clocks", "z")),
      fc.constantFrom("&osc", "&i2c", "&new0", "7"),
      fc.constantFrom("", "eeprom@50 { c; };", "port@1 { };"),
    ),
    { minLength: 1, maxLength: 4 },
  )
  .map((blocks) =>
    blocks.map(([target, names, cell, child], i) => {
      const properties = names.map((name) => `${name} = <${cell} ${i}>;`).join(" ");
      return `${target} { ${properties} ${child} new${i}: n@${i} { ${properties} }; };`;
    }),
  )
  .map((blocks) => blobTreeOf(`/plugin/; ${blocks.join("\n")}`));

describe("beside fdtoverlay", () => {
  test.for([
    [CAMERA],
    [CAMERA, "/plugin/; &cam { lens { vdd-supply = <&vdd>; light = <&top>; }; };"],
    ['/plugin/; / { f { target-path = "i2c0/eeprom"; __overlay__ { l: a { }; }; }; };'],
    ["/plugin/; &i2c { eeprom { c; }; port@0 { }; port { d; }; };"],
    [
      "/plugin/; / { a { target = <&i2c>; __overlay__ { l: n { }; }; }; b { target = <&l>; __overlay__ { p; }; }; };",
    ],
    ["/plugin/; / { };"],
  ])("%s gives the same tree, in the same order", (sources, context) => {
    needs(context, "fdtoverlay");
    const trees = sources.map((source) => blobTreeOf(source));
    expect(outline(stack(...trees))).toEqual(outline(fdtoverlay(...trees)));
  });

  test("so does any overlay", (context) => {
    needs(context, "fdtoverlay");
    const check = fc.property(overlays, (overlay) => {
      expect(outline(stack(overlay))).toEqual(outline(fdtoverlay(overlay)));
    });
    fc.assert(check, { seed: SEED, numRuns: 40 });
  });
});

test("applying never changes its inputs, even when it fails", () => {
  const bare = blobTreeOf(BASE, false);
  const check = fc.property(overlays, overlays, (first, second) => {
    const inputs = [base, bare, treeOf(BASE), first, second];
    const before = inputs.map(outline);
    applyOverlay(applyOverlay(inputs[2]!, first).tree, second);
    stack(first, second);
    if (first.root.children.has("__fixups__")) refusal(() => applyOverlay(bare, first));
    expect(inputs.map(outline)).toEqual(before);
  });
  fc.assert(check, { seed: SEED, numRuns: 100 });
});

test("a node that has a phandle keeps it, so the references of both trees hold", () => {
  const tree = stack(blobTreeOf("/plugin/; &{/} { c: clock { }; user { clocks = <&c 5>; }; };"));
  for (const path of ["/user", "&i2c"]) {
    expect(readTargets(findNode(tree, path)!, "clocks")![0]!.node).toBe(findNode(tree, "&osc"));
  }
});

test("trees from source need no symbols, and a fixup that is listed twice counts once", () => {
  const twice = `/plugin/; / { f { target-path = "/"; __overlay__ { n { phandle = <1>; r-supply = <1>; }; }; };
    __local_fixups__ { f { __overlay__ { n { r-supply = <0 0>; }; }; }; }; };`;
  let tree = treeOf(BASE);
  for (const source of [CAMERA, "/plugin/; &cam { power-supply = <&spare>; };", twice]) {
    tree = applyOverlay(tree, treeOf(source)).tree;
  }
  const target = (path: string, name: string) =>
    pathOf(readTargets(findNode(tree, path)!, name)![0]!.node!);
  expect(target("&cam", "power-supply")).toBe("/soc/spi@2000");
  expect(target("/n", "r-supply")).toBe("/n");
});

describe("an overlay that does not fit", () => {
  const fragment = (body: string, rest = "") =>
    `/ { f { ${body} __overlay__ { p = <1>; }; }; ${rest} };`;

  test.each([
    ["&i2c1 { };", "overlay-label-missing", "no label 'i2c1'; did you mean 'i2c'?"],
    ["&nothing_like { };", "overlay-label-missing", "apply it first"],
    ["&{/soc/i2c@2000} { };", "overlay-target-missing", "did you mean '/soc/i2c@1000'"],
    [
      "&{/bus/spi@2000} { };",
      "overlay-target-missing",
      "'/bus/spi@2000'; did you mean '/soc/spi@2000'",
    ],
    [
      "&{/soc/display} { };",
      "overlay-target-missing",
      "nearest that exists is /soc, which has i2c@1000",
    ],
    [fragment('target-path = "i2c1";'), "overlay-target-missing", "did you mean 'i2c0'"],
    [fragment("target = <0x77>;"), "overlay-target-missing", "phandle 0x77"],
    [fragment(""), "overlay-damaged", "no target"],
    [fragment("phandle = <0xfffffffe>;"), "overlay-damaged", "too high"],
    [fragment("", '__fixups__ { i2c = "/f/__overlay__:p:1"; };'), "overlay-damaged", "not a cell"],
    [fragment("", "__fixups__ { i2c = <1>; };"), "overlay-damaged", "not text"],
    [
      fragment("", "__local_fixups__ { f { __overlay__ { p = <4>; }; }; };"),
      "overlay-damaged",
      "list cells",
    ],
    [fragment("", "__local_fixups__ { g { }; };"), "overlay-damaged", "no such node"],
    ["/ { soc { }; };", "not-an-overlay", "give the base first"],
  ])("%s is refused with %s", (source, code, text) => {
    const overlay = blobTreeOf(`/plugin/; ${source}`);
    const [problem] = refusal(() => applyOverlay(base, overlay, { file: "a.dtbo" }));
    expect(problem).toMatchObject({ code, place: { file: "a.dtbo" } });
    expect(`${problem!.message}; ${problem!.fix}`).toContain(text);
  });

  test("is told that the base lacks -@, or has lost a label's node or phandle", () => {
    const camera = blobTreeOf(CAMERA);
    expect(refusal(() => applyOverlay(blobTreeOf(BASE, false), camera))).toMatchObject([
      { code: "overlay-needs-symbols", message: expect.stringMatching(/-@.*'i2c', 'osc'/) },
    ]);
    const trimmed = blobTreeOf(BASE);
    removeNode(findNode(trimmed, "&i2c")!);
    removeProperty(findNode(trimmed, "&osc")!, "phandle");
    expect(refusal(() => applyOverlay(trimmed, camera)).map(({ message }) => message)).toEqual([
      "the base's label 'i2c' is for /soc/i2c@1000, which it does not have",
      "the base's label 'osc' is for /clock, which has no phandle",
    ]);
  });

  test("may not nest the tree too deep", () => {
    const nest = (body: string) => `${"a { ".repeat(200)}${body}${"}; ".repeat(200)}`;
    const deep = treeOf(`/ { ${nest("end: b { };")} };`);
    const overlay = treeOf(`/plugin/; &end { ${nest("")} };`);
    expect(refusal(() => applyOverlay(deep, overlay))).toMatchObject([{ code: "tree-too-deep" }]);
  });
});

test.each([
  [CAMERA, []],
  ["/plugin/; &{/} { c: clock { }; };", ["overlay-phandle-kept"]],
  ["/plugin/; &{/soc} { s: spi@2000 { }; };", []],
  ["/plugin/; &i2c { eeprom { }; };", ["overlay-name-merged"]],
  ["/plugin/; / { leds { }; }; &i2c { };", ["overlay-node-ignored"]],
  ["/plugin/; &i2c { l: a { }; }; &{/aliases} { a0 = &l; };", ["overlay-path-stale"]],
])("%s warns with %j", (source, codes) => {
  expect(applyOverlay(base, blobTreeOf(source)).diagnostics.map(({ code }) => code)).toEqual(codes);
});

test("an overlay with any bytes changed applies or is refused, and decompiles faithfully", () => {
  const outcomes = new Set<string>();
  const blob = writeBlob(blobTreeOf(CAMERA));
  const change = fc.tuple(fc.noBias(fc.nat(blob.length - 1)), fc.constantFrom(0, 1, 4, 0x34, 0x61));
  const check = fc.property(change, ([at, byte]) => {
    try {
      const overlay = readBlob(blob.map((old, i) => (i === at ? byte : old)));
      if (formatSource(overlay).diagnostics.length === 0) {
        expect(outline(treeOf(sourceOf(overlay).replace("/dts-v1/;", "")))).toEqual(
          outline(overlay),
        );
      }
      writeBlob(applyOverlay(base, overlay).tree);
      outcomes.add("applied");
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      outcomes.add(error.diagnostics[0]!.code);
    }
  });
  fc.assert(check, { seed: SEED, numRuns: 1500 });
  expect([...outcomes]).toEqual(
    expect.arrayContaining(["applied", "overlay-damaged", "overlay-label-missing"]),
  );
});

describe("a decompiled overlay", () => {
  test("is a plugin with references in place of its fixups", () => {
    const source = sourceOf(blobTreeOf(CAMERA));
    for (const line of [
      "/plugin/;",
      "target = <&i2c>;",
      "clocks = <&osc 1>;",
      "camera = <&cam>;",
    ]) {
      expect(source).toContain(line);
    }
    expect(source).toContain("m = [73 00], <&vdd>;");
    expect(source).not.toContain("fixups__");
    expect(sourceOf(blobTreeOf(CAMERA, false))).toContain(
      "camera = <&{/fragment@0/__overlay__/camera@10}>;",
    );
  });

  test("compiles back to the same bytes, with dtc too", (context) => {
    needs(context, "dtc");
    for (const overlay of [
      blobTreeOf(CAMERA),
      ...fc.sample(overlays, { seed: SEED, numRuns: 20 }),
    ]) {
      expect(hex(dtc(sourceOf(overlay)).stdoutBytes)).toBe(hex(writeBlob(overlay)));
    }
  });

  test("keeps tables that compiling would not make again", () => {
    const overlay = blobTreeOf(
      `/ { __fixups__ { osc = "/f:target:0"; }; f { target = <0xffffffff>; }; };`,
    );
    expect(sourceOf(overlay)).toMatch(/^\/dts-v1\/;\n\n.*__fixups__.*target = <0xffffffff>/s);
  });
});
