import {
  addNode,
  buildPhandleIndex,
  createTree,
  encodeStrings,
  encodeU32s,
  encodeU64s,
  findCompatible,
  findNode,
  listNodes,
  pathOf,
  placeOf,
  readBlob,
  readBytes,
  readReg,
  readString,
  readStrings,
  readU32,
  readU32s,
  readU64,
  readU64s,
  removeNode,
  removeProperty,
  setProperty,
  writeBlob,
} from "@ub/fdt";
import { needs, refusal } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { dtc, hex, outline, treeOf } from "./fixtures";

const board = treeOf(
  `/ {
    aliases { serial0 = &uart; bus = "/soc"; broken = <1>; relative = "soc"; stale = "/gone"; };
    soc {
      compatible = <1>;
      uart: serial@100 { compatible = "acme,uart", "ns16550"; phandle = <7>; };
      serial@200 { compatible = "ns16550"; linux,phandle = <8>; };
      timer@0 { };
      timer { };
    };
  };`,
  { file: "board.dts" },
);

describe("look-up", () => {
  test.each([
    ["/", "/"],
    ["/soc/serial@200", "/soc/serial@200"],
    ["/soc//serial@200/", "/soc/serial@200"],
    ["/soc/serial", "/soc/serial@100"],
    ["/soc/timer", "/soc/timer"],
    ["serial0", "/soc/serial@100"],
    ["bus/serial@200", "/soc/serial@200"],
  ])("finds %s", (path, found) => {
    expect(pathOf(findNode(board, path)!)).toBe(found);
  });

  test.each([
    "",
    "soc",
    "/so",
    "/no/soc",
    "/soc/serial@1",
    "broken",
    "relative",
    "stale",
    "constructor",
  ])("finds nothing for '%s'", (path) => expect(findNode(board, path)).toBeUndefined());

  test("by compatible matches whole strings", () => {
    expect(findCompatible(board, "ns16550").map(pathOf)).toEqual([
      "/soc/serial@100",
      "/soc/serial@200",
    ]);
    expect(findCompatible(board, "uart")).toEqual([]);
  });

  test("by phandle takes both spellings, and passes over invalid and repeated ones", () => {
    const tree = readBlob(writeBlob(board));
    for (const [name, cells] of Object.entries({ a: [7], b: [0], c: [-1], d: [9, 9] })) {
      setProperty(addNode(tree.root, name), "phandle", encodeU32s(cells));
    }
    expect([...buildPhandleIndex(tree)].map(([phandle, node]) => [phandle, node.name])).toEqual([
      [7, "serial@100"],
      [8, "serial@200"],
    ]);
  });

  test("a place has the source line only if there was one", () => {
    const node = "/soc/serial@100";
    expect(placeOf(findNode(board, node)!)).toMatchObject({
      file: "board.dts",
      line: 5,
      column: 13,
      node,
    });
    expect(placeOf(findNode(board, node)!, "compatible")).toMatchObject({ line: 5, column: 26 });
    expect(placeOf(findNode(board, node)!, "absent")).toMatchObject({
      column: 13,
      property: "absent",
    });
    expect(placeOf(findNode(readBlob(writeBlob(board)), node)!)).toEqual({ node });
  });
});

describe("typed readers", () => {
  const { root } = treeOf(`/ {
    flag; one = <0xffffffff>; two = /bits/ 64 <0xfedcba9876543211>; odd = [01 02 03];
    text = "grüß"; list = "a", "", "b";
  };`);

  test("give exact values", () => {
    expect(hex(readBytes(root, "odd"))).toBe("010203");
    expect(readU32(root, "one")).toBe(0xffffffff);
    expect(readU32s(root, "two")).toEqual([0xfedcba98, 0x76543211]);
    expect(readU64(root, "two")).toBe(0xfedcba9876543211n);
    expect(readU64s(root, "two")).toEqual([0xfedcba9876543211n]);
    expect(readString(root, "text")).toBe("grüß");
    expect(readStrings(root, "list")).toEqual(["a", "", "b"]);
    expect([readStrings(root, "flag"), readU32s(root, "flag")]).toEqual([[], []]);
  });

  test.each([readBytes, readU32, readU32s, readU64, readU64s, readString, readStrings])(
    "%o gives undefined for an absent property",
    (read) => expect(read(root, "toString")).toBeUndefined(),
  );

  test.each([
    [readU32, "two", "8 bytes"],
    [readU32s, "odd", "3 bytes"],
    [readU64, "one", "4 bytes"],
    [readU64s, "one", "4 bytes"],
    [readString, "list", "3 strings"],
    [readString, "flag", "0 strings"],
    [readStrings, "odd", "3 bytes"],
  ])("%o refuses '%s'", (read, property, found) => {
    expect(refusal(() => read(root, property))).toMatchObject([
      {
        code: "wrong-value",
        place: { node: "/", property },
        message: expect.stringContaining(`found ${found}`),
      },
    ]);
  });
});

describe("reg", () => {
  const regOf = (bus: string, device: string) =>
    readReg(
      findNode(
        treeOf(`/ { #address-cells = <4>; bus { ${bus} dev { ${device} }; }; };`),
        "/bus/dev",
      )!,
    );
  const counts = (address: number, size: number) =>
    `#address-cells = <${address}>; #size-cells = <${size}>;`;

  test.each([
    [
      counts(1, 1),
      "1 2 3 4",
      [
        [1n, 2n],
        [3n, 4n],
      ],
    ],
    [counts(1, 0), "0x50", [[0x50n, 0n]]],
    [counts(2, 2), "0xffffffff 1 1 0", [[0xffffffff00000001n, 1n << 32n]]],
    [counts(3, 2), "1 0 0 0 5", [[1n << 64n, 5n]]],
    ["", "1 0 9", [[1n << 32n, 9n]]],
    [counts(0, 0), "", []],
  ])("under '%s' splits <%s>", (bus, cells, wanted) => {
    expect(regOf(bus, `reg = <${cells}>;`)?.map(({ address, size }) => [address, size])).toEqual(
      wanted,
    );
  });

  test("is undefined if absent, and has the default counts in the root", () => {
    expect(regOf("", "")).toBeUndefined();
    expect(readReg(treeOf("/ { reg = <0 1 2>; };").root)).toEqual([{ address: 1n, size: 2n }]);
  });

  test.each([
    [counts(1, 1), "reg"],
    [counts(0, 0), "reg"],
    [counts(5, 0), "#address-cells"],
  ])("under '%s' blames %s", (bus, property) => {
    expect(refusal(() => regOf(bus, "reg = <1 2 3>;"))).toMatchObject([{ place: { property } }]);
  });
});

describe("editing", () => {
  test("builds the blob that dtc makes from the same source", (context) => {
    needs(context, "dtc");
    const tree = { ...createTree(), reservations: [{ address: 1n << 40n, size: 16n }], bootCpu: 3 };
    const uart = addNode(tree.root, "serial@100");
    setProperty(uart, "compatible", encodeStrings(["a,b", "ü"]));
    setProperty(uart, "offsets", encodeU32s([1, -2]));
    setProperty(uart, "rate", encodeU64s([0xffffffffffffffffn, -3n]));
    setProperty(tree.root, "flag");
    const source = `/dts-v1/; /memreserve/ 0x10000000000 16; / { flag;
      serial@100 { compatible = "a,b", "ü"; offsets = <1 (-2)>; rate = /bits/ 64 <(~0) (-3)>; }; };`;
    expect(hex(writeBlob(tree))).toBe(hex(dtc(source, "-b", "3").stdoutBytes));
  });

  test("replaces in place, and removes", () => {
    const tree = treeOf("/ { a; b; c; x { y { }; }; z { }; };");
    const x = findNode(tree, "/x")!;
    setProperty(tree.root, "a", encodeU32s([1]));
    removeProperty(tree.root, "b");
    removeNode(x);
    addNode(tree.root, "x");
    removeNode(x);
    expect(outline(tree)).toEqual(["/", "  a=00000001", "  c=", "/z", "/x"]);
    expect(listNodes(x).map(pathOf)).toEqual(["/", "/y"]);
  });

  test.each(["", "a/b", "a b", "a\0", "é", "x".repeat(1025)])("refuses the name %#", (name) => {
    const { root } = createTree();
    expect(refusal(() => addNode(root, name))).toMatchObject([{ code: "bad-name" }]);
    expect(refusal(() => setProperty(root, name))).toMatchObject([{ code: "bad-name" }]);
  });

  test("refuses a second child of one name, and a tree too deep to read back", () => {
    let node = createTree().root;
    for (let depth = 0; depth < 256; depth++) node = addNode(node, "a");
    expect(refusal(() => addNode(node.parent!, "a"))).toMatchObject([{ code: "duplicate-name" }]);
    expect(refusal(() => addNode(node, "a"))).toMatchObject([{ code: "tree-too-deep" }]);
  });

  test("never cuts a number down to fit", () => {
    for (const cell of [2 ** 32, -(2 ** 31) - 1, 1.5, Number.NaN]) {
      expect(() => encodeU32s([cell])).toThrow(RangeError);
    }
    expect(() => encodeU64s([1n << 64n])).toThrow(RangeError);
  });
});
