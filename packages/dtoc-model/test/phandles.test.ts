import { buildModel } from "@ub/dtoc-model";
import { filterTree } from "@ub/fdt";
import { refusal } from "@ub/testing";
import { describe, expect, test } from "vitest";
import {
  BUS,
  DEV,
  errorsOf,
  indexOf,
  membersOf,
  modelOf,
  summary,
  treeOf,
  valuesOf,
  warningsOf,
} from "./fixture";

const PROVIDERS = `
  x: x { ${BUS} #clock-cells = <0>; #emul-cells = <0>; };
  y: y { ${BUS} #clock-cells = <2>; #gpio-cells = <1>; #interrupt-cells = <1>; };`;

describe("lists", () => {
  test.each([
    ["clocks = <&x>, <&y 0 0>", "phandle2 clocks[2]", [[1], [2, 0, 0]]],
    ["assigned-clocks = <&x>", "phandle0 assigned_clocks[1]", [[1]]],
    ["interrupts-extended = <&y 4>", "phandle1 interrupts_extended[1]", [[2, 4]]],
    ["sandbox,emul = <&x>", "phandle0 sandbox_emul[1]", [[1]]],
    ["cs-gpios = <0>, <&y 5>, <0>, <0>", "phandle1 cs_gpios[2]", [[-1], [2, 5]]],
    ["cs-gpios = <0>", "phandle0 cs_gpios[0]", []],
  ])("%s is %s", (property, member, slots) => {
    const model = modelOf(`a { ${DEV} ${property}; }; ${PROVIDERS}`);
    expect(membersOf(model)).toEqual([member]);
    expect(Object.values(valuesOf(model, "a"))).toEqual([
      slots.map(([index, ...args]) => ({ index, args })),
    ]);
  });

  test("a shared member has the most slots and the most arguments", () => {
    const body = `a { ${DEV} clocks = <&y 7 8>; }; b { ${DEV} clocks = <&x &x &x>; }; ${PROVIDERS}`;
    expect(membersOf(modelOf(body))).toEqual(["phandle2 clocks[3]"]);
  });

  test.each([
    ["ngpios = <12>", "u32 ngpios"],
    ["snps,nr-gpios = <12>", "u32 snps_nr_gpios"],
    ["protected-clocks = <4 5>", "u32 protected_clocks[2]"],
    ["gpio-hog; gpios = <3 0>", "u32 gpios[2]"],
    ["acme,no-clocks", "bool acme_no_clocks"],
  ])("%s holds no phandle", (property, member) => {
    expect(membersOf(modelOf(`a { ${DEV} ${property}; };`))).toContain(member);
  });

  test("more arguments than U-Boot has a struct for warn", () => {
    expect(
      warningsOf(`a { ${DEV} clocks = <&z 1 2 3>; }; z: z { ${BUS} #clock-cells = <3>; };`),
    ).toEqual([expect.stringMatching(/^too-many-phandle-args \/a:clocks: .*struct phandle_3_arg/)]);
  });
});

describe("faults", () => {
  test.each([
    [
      "<&z &z>",
      `${BUS} status = "disabled"; #clock-cells = <0>;`,
      /^phandle-not-device .*\/z.*disabled/,
    ],
    ["<&z>", "#clock-cells = <0>;", /^phandle-not-device .*\/z.*no compatible/],
    ["<&{/}>", "", /^phandle-not-device .*only with -i/],
    ["<&z>", BUS, /^phandle-without-cells .*add #clock-cells to \/z \(board.dts:2\)/],
    ["<&z 1>", `${BUS} #clock-cells = <2>;`, /^bad-phandle-list .*<2>, but the list has 1 cell /],
    ["[01 02]", "", /^bad-phandle-list .*2 bytes/],
    ["<0x77>", "", /^phandle-trimmed .*0x77.*add bootph-pre-ram/],
    ["<0xffffffff>", "", /^phandle-unresolved .*overlay/],
  ])("clocks = %s with z { %s }", (value, target, cause) => {
    const errors = errorsOf(`a { ${DEV} clocks = ${value}; }; z: z { ${target} };`);
    expect(errors).toEqual([expect.stringMatching(cause)]);
    expect(errors[0]).toContain(" /a:clocks: ");
  });

  test("with the whole tree at hand, every trimmed target is named", () => {
    const wholeTree = treeOf(
      `a { ${DEV} bootph-all; clocks = <&y 1 2>, <&x>, <0x77>; }; ${PROVIDERS}`,
    );
    const tree = filterTree(wholeTree, { phase: "tpl" });
    expect(
      refusal(() => buildModel(tree, indexOf(), { phase: "tpl", wholeTree })).map(summary),
    ).toEqual([
      expect.stringMatching(/^phandle-trimmed .*add bootph-pre-sram to \/y \(board.dts:4\)/),
      expect.stringMatching(/^phandle-trimmed .*add bootph-pre-sram to \/x \(board.dts:3\)/),
      expect.stringMatching(/^bad-phandle-list .*no node has the phandle 0x77/),
    ]);
  });
});
