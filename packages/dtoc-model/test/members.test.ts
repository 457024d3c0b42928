import { buildModel } from "@ub/dtoc-model";
import { findNode, setProperty } from "@ub/fdt";
import { refusal } from "@ub/testing";
import { describe, expect, test } from "vitest";
import {
  build,
  DEV,
  errorsOf,
  indexOf,
  membersOf,
  modelOf,
  treeOf,
  valuesOf,
  warningsOf,
} from "./fixture";

describe("guessed types", () => {
  test.each([
    ["v;", "bool v", true],
    ['v = "a b";', "string v", "a b"],
    ['v = "a", "b";', "string v[2]", ["a", "b"]],
    ["v = <0xffffffff>;", "u32 v", 0xffffffff],
    ["v = /bits/ 64 <0x100000002>;", "u32 v[2]", [1, 2]],
    ["v = [05];", "u8 v", 5],
    ['v = "";', "u8 v", 0],
    ['v = "a", "";', "u8 v[3]", [0x61, 0, 0]],
    ['v = "a\\tb";', "u32 v", 0x61096200],
    ["v = <0x7f7f7f00>;", "u32 v", 0x7f7f7f00],
  ])("%s is %s", (property, member, data) => {
    const model = modelOf(`a { ${DEV} ${property} };`);
    expect([membersOf(model), valuesOf(model, "a")]).toEqual([[member], { v: data }]);
  });

  test.each([
    "clock-frequency",
    "opp-hz",
    "regulator-max-microvolt",
    "acme,base",
    "mode-loader",
    "bias-picoamp",
  ])("%s is a number even when its bytes are text", (name) => {
    const values = valuesOf(modelOf(`a { ${DEV} ${name} = <1500000000>; };`), "a");
    expect(Object.values(values)).toEqual([1_500_000_000]);
  });

  test("text that cannot be cells stays text under a number's name", () => {
    expect(membersOf(modelOf(`a { ${DEV} acme,rate = "fast"; };`))).toEqual(["string acme_rate"]);
  });
});

describe("a shared struct", () => {
  test.each([
    ["v = <1>", "v = <2 3>", "u32 v[2]", [1, 0], [2, 3]],
    ['v = "a", "b"', 'v = "c"', "string v[2]", ["a", "b"], ["c", ""]],
    ["v = [07]", "v = <0x01020304>", "u8 v[4]", [7, 0, 0, 0], [1, 2, 3, 4]],
    ["v", "v = <5>", "u32 v[1]", [0], [5]],
    ["v = <5>", "v", "u32 v", 5, 0],
    ["v", "v = [07]", "u8 v[4]", [0, 0, 0, 0], [7, 0, 0, 0]],
    ["v", 'v = "x"', "string v", "", "x"],
    ['v = "ABC"', "v = <5>", "u32 v", 0x41424300, 5],
    ['v = "AB"', "v = [01 02]", "u8 v[3]", [0x41, 0x42, 0], [1, 2, 0]],
  ])("%s and %s make %s", (first, second, member, a, b) => {
    const model = modelOf(`a { ${DEV} ${first}; }; b { ${DEV} ${second}; }; c { ${DEV} };`);
    expect(membersOf(model)).toEqual([member]);
    expect([..."abc"].map((name) => valuesOf(model, name))).toEqual([{ v: a }, { v: b }, {}]);
  });

  test("strings beside a list with an empty one keep all their bytes", () => {
    const body = `a { ${DEV} names = "x", ""; }; b { ${DEV} names = "one", "three"; };`;
    expect(valuesOf(build(body).model, "b")).toEqual({ names: [...Buffer.from("one\0three\0")] });
    expect(warningsOf(body)).toEqual([]);
  });
});

describe("member names", () => {
  test("some properties are no members", () => {
    const body = `a { ${DEV} status = "okay"; phandle = <1>; #x-cells = <0>; bootph-all; bootph-pre-ram; };`;
    expect(membersOf(modelOf(body))).toEqual([]);
  });

  test("they are valid C, in the order of the properties' names", () => {
    const body = `a { ${DEV} x+y; linux; default; constructor; a_b; a-c; 3v3; __proto__; };`;
    expect(Object.keys(valuesOf(modelOf(body), "a"))).toEqual([
      ...["_3v3", "__proto___", "a_c", "a_b", "constructor", "default_", "linux_", "x_y"],
    ]);
  });

  test("two properties cannot share one", () => {
    expect(errorsOf(`a { ${DEV} x-y; }; b { ${DEV} x,y; };`)).toEqual([
      expect.stringMatching(/^member-name-clash \/b:x,y: .*x-y of \/a .* member x_y/),
    ]);
  });
});

describe("reg", () => {
  const under = (address: string, size: string, reg: string, name = "a") =>
    `${name}-bus { #address-cells = <${address}>; #size-cells = <${size}>; ${name} { ${DEV} reg = ${reg}; }; };`;

  test.each([
    ["1", "0", "<7>", "u32 reg[1]", [7]],
    ["1", "0", "<0x41424300>", "u32 reg[1]", [0x41424300]],
    ["1", "1", "<1 2 3 4>", "u32 reg[4]", [1, 2, 3, 4]],
    ["2", "1", "<0xffffffff 0xffffffff 3>", "u64 reg[2]", ["0xffffffffffffffff", "0x3"]],
    ["2", "0", "<1 2>", "u64 reg[2]", ["0x100000002", "0x0"]],
    ["3", "2", "<0x800 0 0 0 4>", "u64 reg[2]", ["0x800", "0x4"]],
  ])("with %s + %s cells, %s is %s", (address, size, reg, member, data) => {
    const model = modelOf(under(address, size, reg));
    expect([membersOf(model), valuesOf(model, "a")]).toEqual([[member], { reg: data }]);
  });

  test("the counts are 2 and 2 if the parent has none", () => {
    const model = modelOf(`p { ranges; a { ${DEV} reg = <0 1 0 2>; }; };`);
    expect(valuesOf(model, "a")).toEqual({ reg: ["0x1", "0x2"] });
  });

  test("one wide node makes pairs of all, padded with zeros", () => {
    const model = modelOf(under("1", "0", "<5 6>") + under("2", "1", "<1 2 3>", "b"));
    expect(valuesOf(model, "a")).toEqual({ reg: ["0x5", "0x0", "0x6", "0x0"] });
    expect(valuesOf(model, "b")).toEqual({ reg: ["0x100000002", "0x3", "0x0", "0x0"] });
  });

  test("cells that are dropped warn unless they are zero", () => {
    expect(warningsOf(under("3", "0", "<1 0 9>"))).toEqual([
      expect.stringMatching(/^dropped-reg-cells/),
    ]);
  });

  test.each([
    ["1", "1", "<1 2 3>", /found 3 cells.* = 1 \+ 1 cells/],
    ["1", "1", "[01]", /found 1 byte,/],
    ["1", "1", "<>", /found 0 cells/],
    ["0", "0", "<1>", /= 0 \+ 0 cells/],
    ["1", "1 1", "<1 2>", /#size-cells of \/a-bus is not one cell/],
  ])("with <%s> + <%s> cells, %s is refused", (address, size, reg, cause) => {
    const errors = errorsOf(under(address, size, reg));
    expect(errors).toEqual([expect.stringMatching(/^bad-reg \/a-bus\/a:reg/)]);
    expect(errors[0]).toMatch(cause);
  });
});

describe("limits", () => {
  function withData(bytes: number, others: number) {
    const siblings = Array.from({ length: others }, (_, i) => `n${i} { ${DEV} data = <1>; };`);
    const tree = treeOf(`a { ${DEV} }; ${siblings.join("")}`);
    setProperty(findNode(tree, "/a")!, "data", new Uint8Array(bytes));
    return () => buildModel(tree, indexOf()).diagnostics;
  }

  test("a struct must fit in U-Boot's plat_size", () => {
    expect(withData(65_535, 0)()).toEqual([]);
    expect(withData(65_536, 0)()).toMatchObject([{ code: "struct-too-large" }]);
  });

  test("padding cannot blow a small tree up", () => {
    expect(refusal(withData(1 << 20, 16))).toMatchObject([
      { code: "too-much-data", place: { node: "/a" } },
    ]);
  });
});
