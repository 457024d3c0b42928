import {
  findLabel,
  findNode,
  listLayoutOf,
  pathOf,
  readBlob,
  readTargets,
  scanTargets,
  translateReg,
  writeBlob,
} from "@ub/fdt";
import { describe, expect, test } from "vitest";
import { treeOf } from "./fixtures";

const PROVIDERS = `
  zero: zero { #clock-cells = <0>; };
  two: two { #clock-cells = <2>; #gpio-cells = <2>; #interrupt-cells = <1>; #address-cells = <1>; };
  bare: bare { phandle = <0x40>; };`;
const userOf = (body: string) =>
  findNode(treeOf(`/ { ${PROVIDERS} user { ${body} }; };`), "/user")!;

describe("lists of targets", () => {
  test.each([
    ["clocks = <&zero>, <&two 1 2>, <0>, <&zero>;", "/zero, /two 1 2, none, /zero"],
    ["reset-gpios = <&two 7 0>;", "/two 7 0"],
    ["vdd-supply = <&bare>;", "/bare"],
    ["msi-parent = <&bare &zero>;", "/bare, /zero"],
    ["gpio-ranges = <&bare 0 16 8>;", "/bare 0 16 8"],
    ["iommu-map = <0 &bare 4 1>, <1 &two 5 1>;", "/bare 4 1, /two 5 1"],
    ["rockchip,pins = <1 2 3 &bare>, <1 3 3 &zero>;", "/bare, /zero"],
    ["interrupt-map = <0 1 &two 0 9>; #address-cells = <1>; #interrupt-cells = <1>;", "/two 0 9"],
    ["gpio-map = <3 &two 9 0>; #gpio-cells = <1>;", "/two 9 0"],
    ["acme,syscons = <&two &bare>;", "/two, /bare"],
    ["clocks;", ""],
  ])("%s", (body, wanted) => {
    const targets = readTargets(userOf(body), /^[^ ;]+/.exec(body)![0])!;
    const shown = targets.map(({ node, args }) =>
      [node ? pathOf(node) : "none", ...args].join(" "),
    );
    expect(shown.join(", ")).toBe(wanted);
  });

  test("a layout may be given, and an entry tells where its phandle lies", () => {
    const node = userOf("acme,x = <&two 1 2 &zero>;");
    const targets = readTargets(node, "acme,x", { layout: { cells: "#clock-cells" } })!;
    expect(targets.map(({ offset }) => offset)).toEqual([0, 12]);
    expect(node.properties.get("acme,x")!.phandleOffsets).toEqual([0, 12]);
    expect(readTargets(node, "clocks")).toBeUndefined();
  });

  test.each([
    ["clocks = [01];", "not-cells", 0, "found 1 byte"],
    ["clocks = <&zero 0x99 1>;", "no-target", 1, "no node has the phandle 0x99"],
    ["clocks = <&bare>;", "no-count", 0, "/bare, which has no #clock-cells"],
    ["clocks = <&zero &two 1>;", "cut-short", 1, "/two takes 2 arguments"],
    ["msi-map = <0 &two 1 2 3>;", "cut-short", 1, "ends before its phandle"],
  ])("%s stops with %s", (body, kind, count, message) => {
    const [node, name] = [userOf(body), body.split(" ")[0]!];
    const { targets, problem } = scanTargets(node, name)!;
    expect([targets.length, problem?.kind]).toEqual([count, kind]);
    expect(() => readTargets(node, name)).toThrow(message);
  });

  test("names that only look like lists have no layout", () => {
    const { root } = treeOf("/ { hog { gpio-hog; }; aliases { }; __local_fixups__ { a { }; }; };");
    const at = (path: string) => findNode({ root, reservations: [], bootCpu: 0 }, path)!;
    const layouts = [
      ...["ngpios", "snps,nr-gpios", "num-gpios", "interrupt-map"].map((name) =>
        listLayoutOf(root, name),
      ),
      listLayoutOf(at("/hog"), "gpios"),
      listLayoutOf(at("/aliases"), "gpio"),
      listLayoutOf(at("/__local_fixups__/a"), "clocks"),
    ];
    expect(layouts.filter(Boolean)).toEqual([]);
  });
});

test("a label is found in source, and in a blob that has symbols", () => {
  const source = "/ { bus: i2c@1 { pmic@2 { }; }; };";
  const blobOf = (symbols: boolean) => readBlob(writeBlob(treeOf(source, { symbols })));
  for (const tree of [treeOf(source), blobOf(true)]) {
    expect(findLabel(tree, "bus")?.name).toBe("i2c@1");
    expect(findNode(tree, "&bus/pmic")?.name).toBe("pmic@2");
    expect(findNode(tree, "&other/pmic")).toBeUndefined();
  }
  expect(findLabel(blobOf(false), "bus")).toBeUndefined();
});

describe("translateReg", () => {
  const tree = treeOf(`/ { #address-cells = <2>; #size-cells = <2>;
    top { reg = <1 0 0 4>; };
    soc { #address-cells = <1>; #size-cells = <1>; ranges = <0 2 0 0x1000>, <0x8000 3 0 0x1000>;
      plain { reg = <0x10 4>, <0x8fff 1>, <0x1000 4>; };
      same { #address-cells = <1>; #size-cells = <1>; ranges; a { reg = <0x20 4>; }; };
      i2c { #address-cells = <1>; #size-cells = <0>; a { reg = <0x50>; }; };
      bad { ranges = <1>; a { reg = <0 0 1>; }; };
      pcie { device_type = "pci"; #address-cells = <3>; #size-cells = <2>;
        ranges = <0x81000000 0 0 0x100 0 0x100>, <0x82000000 0 0 0x8000 0 0x100>;
        a { reg = <0x800 0 0 0 0>, <0x01000810 0 4 0 1>, <0x43000814 0 8 0 1>; };
        isa { #address-cells = <2>; #size-cells = <1>; ranges = <1 0 0x01000000 0 0 0x100>;
          a { reg = <1 0x60 1>, <0 0x60 1>; }; };
      };
    }; };`);

  test.each([
    ["/top", [0x1_0000_0000n]],
    ["/soc/plain", [0x2_0000_0010n, 0x3_0000_0fffn, undefined]],
    ["/soc/same/a", [0x2_0000_0020n]],
    ["/soc/i2c/a", [undefined]],
    ["/soc/pcie/a", [undefined, 0x2_0000_0104n, 0x3_0000_0008n]],
    ["/soc/pcie/isa/a", [0x2_0000_0160n, undefined]],
    ["/soc", undefined],
  ])("%s", (path, addresses) => {
    expect(translateReg(findNode(tree, path)!)?.map((region) => region?.address)).toEqual(
      addresses,
    );
  });

  test("ranges of the wrong length are refused", () => {
    expect(() => translateReg(findNode(tree, "/soc/bad/a")!)).toThrow("entries of 2 + 1 + 1 cells");
  });
});
