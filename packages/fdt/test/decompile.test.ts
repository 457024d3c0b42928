import {
  addNode,
  compileSource,
  createTree,
  encodeU32s,
  formatSource,
  readBlob,
  setProperty,
  writeBlob,
} from "@ub/fdt";
import { needs, refusal } from "@ub/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SEED, trees } from "./arbitraries";
import { contentOf, dtc, fixture, hex, sourceOf, treeOf } from "./fixtures";

test("source in the style of the output comes back as it was", () => {
  const source = `/dts-v1/;

/memreserve/ 0x80000000 0x1000;

/ {
	#address-cells = <1>;
	#size-cells = <1>;
	compatible = "acme,a-board-with-a-rather-long-name", "acme,its-family-of-boards",
	             "acme,its-chip";

	osc: clock {
		#clock-cells = <1>;
		clock-frequency = <24000000>;
		phandle = <1>;
	};

	bus@1000 {
		#address-cells = <1>;
		#size-cells = <0>;
		reg = <0x1000 0x20>, <0x2000 0x20>;
		ranges = <0 0x1000>, <1 0x2000>;
		clocks = <&osc 3>, <0>, <&osc 0x10>;
		vdd-supply = <&{/bus@1000}>;
		phandle = <2>;

		empty {
		};
	};
};
`;
  expect(sourceOf(compileSource(source).tree)).toBe(source);
});

test.each([
  'p = "a", "7b"',
  'p = ""',
  'p = "say \\"\\\\\\t\\n\\r"',
  'p = "grüße"',
  'gpio-line-names = "", "", "", "RESET", "", "", ""',
  'clock-names = "a", "b"',
  "p = <0x30003000>",
  "p = <0>",
  "p = <0x41000000>",
  "p = <0xc3a94100>",
  "p = <0x1000 0x2000>",
  "reg = <0x41424300>",
  "clock-frequency = <1094861568>",
  "p = [01 02 03]",
  "p = [ff 41 00]",
  "local-mac-address = [41 42 43 44 45 00]",
  "clocks = <9 1>",
  "clocks = <1 1>",
  "resets = <1>",
  "p = <0 1 2 3 4 5 6 7>, <8>",
])("shows %s", (property) => {
  const tree = treeOf(`/ { ${property}; n { phandle = <1>; #reset-cells = <1>; }; };`);
  expect(sourceOf(tree)).toContain(`\t${property};\n`);
});

test("a blob's labels come from its symbols", () => {
  const source =
    '/ { vdd-supply = <&vdd>; vdd: regulator { }; __symbols__ { not-a-label = "/regulator"; }; }; top: &{/} { };';
  const text = sourceOf(readBlob(writeBlob(treeOf(source, { symbols: true }))));
  expect(text).toContain("\n/ {\n\tvdd-supply = <&vdd>;");
  expect(text).toContain("\n\tvdd: regulator {");
});

test.for(["values.dts", "merging.dts", "overlay.dts"])(
  "%s comes back through dtc and through us",
  (name, context) => {
    needs(context, "dtc");
    for (const symbols of [false, true]) {
      const blob = writeBlob(compileSource(fixture(name), { symbols }).tree);
      const source = sourceOf(readBlob(blob));
      expect(hex(writeBlob(compileSource(source).tree))).toBe(hex(blob));
      expect(hex(dtc(source).stdoutBytes)).toBe(hex(blob));
    }
  },
);

test("any tree compiles back to itself", () => {
  const check = fc.property(trees, (tree) => {
    expect(formatSource(tree).diagnostics).toEqual([]);
    expect(contentOf(compileSource(sourceOf(tree)).tree)).toEqual(contentOf(tree));
  });
  fc.assert(check, { seed: SEED, numRuns: 300 });
});

test("dtc reads the source of any tree as we do", (context) => {
  needs(context, "dtc");
  const check = fc.property(trees, (tree) => {
    expect(hex(dtc(sourceOf(tree)).stdoutBytes)).toBe(hex(writeBlob(tree)));
  });
  fc.assert(check, { seed: SEED + 1, numRuns: 60 });
});

test("a large value comes in chunks, which can be read twice", () => {
  const tree = createTree();
  setProperty(
    tree.root,
    "data",
    Uint8Array.from({ length: 100_001 }, (_, i) => i),
  );
  const { chunks } = formatSource(tree);
  expect([...chunks].length).toBeGreaterThan(1);
  expect(writeBlob(compileSource([...chunks].join("")).tree)).toEqual(writeBlob(tree));
});

test.each([0, 1])("a FIT's image of 8 MiB and %i bytes compiles back", (odd) => {
  const tree = createTree();
  const image = Buffer.alloc(
    (8 << 20) + odd,
    Uint8Array.from({ length: 257 }, (_, i) => i),
  );
  setProperty(addNode(addNode(tree.root, "images"), "kernel"), "data", image);
  const source = sourceOf(tree);
  expect(source.length).toBeGreaterThan(16 << 20);
  expect(Buffer.compare(writeBlob(compileSource(source).tree), writeBlob(tree))).toBe(0);
});

test("source that would be too long to compile is warned of", () => {
  const tree = createTree();
  // Each line of a value is indented by the length of its name.
  setProperty(tree.root, "a".repeat(1000), new Uint8Array(63 << 20));
  expect(formatSource(tree).diagnostics).toMatchObject([
    { code: "not-expressible", message: expect.stringContaining("500 MiB") },
  ]);
});

test("a boot CPU that compiling would not find is given in a comment", () => {
  const tree = treeOf("/ { cpus { cpu { reg = <2>; }; }; };");
  expect(sourceOf(tree)).not.toContain("-b");
  expect(sourceOf({ ...tree, bootCpu: 0 })).toContain("compile with -b 0");
});

test("what source cannot express is warned of, and never read as something else", () => {
  const tree = createTree();
  setProperty(tree.root, "a;b");
  setProperty(tree.root, "name");
  setProperty(tree.root, "phandle", encodeU32s([1]));
  setProperty(addNode(tree.root, "x:y"), "phandle", encodeU32s([1]));
  const { diagnostics } = formatSource(tree);
  expect(diagnostics.map(({ code, place }) => [code, place?.node, place?.property])).toEqual([
    ["not-expressible", "/", "a;b"],
    ["not-expressible", "/", "name"],
    ["not-expressible", "/x:y", undefined],
    ["not-expressible", "/x:y", "phandle"],
  ]);
  expect(refusal(() => compileSource(sourceOf(tree)))).toMatchObject([
    { place: { lineText: "\ta%3bb;" } },
  ]);
});
