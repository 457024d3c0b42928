import { buildDriverIndex } from "@ub/driver-scan";
import { buildBindings } from "@ub/dt-bindings";
import {
  type BuildModelOptions,
  buildModel,
  checkDrivers,
  formatDevices,
  formatModel,
  listCompatibles,
  parseModel,
  type TypeOverride,
} from "@ub/dtoc-model";
import { filterTree } from "@ub/fdt";
import { refusal } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { DEV, driver, indexOf, membersOf, SOURCES, summary, treeOf, valuesOf } from "./fixture";

const CLOCK = 'clk: clk { compatible = "acme,bus"; #clock-cells = <0>; bootph-all; };';
const BINDING = `properties:
  compatible: { const: "acme,dev" }
  acme,steps: { $ref: /schemas/types.yaml#/definitions/uint8-array }
  acme,mode: { $ref: /schemas/types.yaml#/definitions/string }
  max-microvolt: true
`;
const { bindings } = buildBindings([{ path: "dev.yaml", content: BINDING }], ["acme,dev"]);
const typesOf = (...members: TypeOverride[]) => ({ version: 1 as const, members });

interface Case extends BuildModelOptions {
  readonly removeProps?: string[];
  readonly struct?: string;
}

/** Models a tree, trimmed to SPL, whose driver acme_dev has this code. */
function build(
  code: string,
  body = "",
  { removeProps, struct = "acme_dev", ...options }: Case = {},
) {
  const text = `void f(struct dtd_${struct} *dt) { ${code}; }\n${driver("acme_dev")}`;
  const files: Record<string, string> = { ...SOURCES, "drivers/dev.c": text };
  const sources = Object.entries(files).map(([path, content]) => ({ path, content }));
  const index = buildDriverIndex(sources, { dtdStructs: true });
  const wholeTree = treeOf(`${CLOCK} ${body}`);
  const tree = filterTree(wholeTree, { phase: "spl", removeProps });
  const all = { phase: "spl", allStructs: true, wholeTree, ...options } as const;
  const { model, diagnostics } = buildModel(tree, index, all);
  const check = () => checkDrivers(model, index, (path) => files[path], { wholeTree }).map(summary);
  return { model, index, tree, check, said: diagnostics.map(summary) };
}

const addedOf = ({ model }: ReturnType<typeof build>) =>
  model.structs.find(({ name }) => name === "acme_dev")!.members.map(({ added }) => added);

describe("a member that no device sets", () => {
  test.each([
    ["v = dt->fifo_depth", "u32 fifo_depth"],
    ["v = dt->reg[0]", "u32 reg[2]"],
    ["v = dt->dmas[2]", "u32 dmas[3]"],
    ["p = (void *)dt->timings", "u32 timings[1]"],
    ["f(dt->clocks)", "phandle1 clocks[1]"],
    ["v = dt->cd_gpios[1].idx", "phandle2 cd_gpios[2]"],
    ["v = dt->ngpios", "u32 ngpios"],
    ["v = dt->resets->arg[0]", "phandle1 resets[1]"],
    ["s = dt->label", "string label"],
    ["s = dt->clock_names[1]", "string clock_names[2]"],
    ['strcmp(dt->dr_mode, "host")', "string dr_mode"],
    ["v = dt->non_removable", "bool non_removable"],
    ["if (dt->fast) f()", "bool fast"],
    ["if (dt->disable_delay_ms) f()", "u32 disable_delay_ms"],
  ])("is typed by its name and use: %s", (code, member) => {
    const built = build(code);
    expect([membersOf(built.model), addedOf(built)]).toEqual([[member], ["name"]]);
    expect(built.said).toEqual([expect.stringMatching(/^types-guessed .* 1 member, such as dtd_/)]);
  });

  const code = "f(dt->acme_mode, dt->acme_steps, dt->max_microvolt)";

  test("is typed by its binding before that, and by --types before its binding", () => {
    const built = build(code, "", { bindings });
    const members = ["string acme_mode", "u8 acme_steps[1]", "s32 max_microvolt"];
    expect([membersOf(built.model), built.said]).toEqual([members, []]);
    const types = typesOf({ property: "acme,mode", type: "u16" });
    const typed = build(code, "", { bindings, types });
    expect([membersOf(typed.model)[0], typed.said]).toEqual(["u16 acme_mode", []]);
    expect(addedOf(typed)).toEqual(Array(3).fill("declaration"));
  });

  test.each<[string, string, Case]>([
    ["trimmed", "", {}],
    ["disabled", 'bootph-all; status = "disabled";', {}],
    ["stripped", "bootph-all;", { removeProps: ["acme,mode acme,steps clocks"] }],
  ])("is typed first of all by a node that is %s", (_, tags, options) => {
    const values = 'acme,mode = "x"; acme,steps = [01 02 03]; clocks = <&clk &clk>;';
    const reads = "f(dt->acme_mode, dt->acme_steps, dt->clocks)";
    const built = build(reads, `a { ${DEV} ${tags} ${values} };`, options);
    const members = ["string acme_mode", "u8 acme_steps[3]", "phandle0 clocks[2]"];
    expect([membersOf(built.model), addedOf(built)]).toEqual([members, Array(3).fill("tree")]);
  });

  test("can be asked for with --types, where the read is not seen", () => {
    const types = typesOf({ compatible: "acme,dev", property: "trim", type: "s8", array: true });
    const { model, said } = build("", "", { types });
    expect([membersOf(model), said]).toEqual([["s8 trim[1]"], []]);
  });

  test("has no value, gets a note, and makes check warn", () => {
    const node = `a { ${DEV} bootph-all; width = <4>; };`;
    const { model, said, check } = build("f(dt->width, dt->depth)", node);
    expect([membersOf(model), valuesOf(model, "a")]).toEqual([
      ["u32 depth", "u32 width"],
      { width: 4 },
    ]);
    expect(said).toEqual([
      expect.stringMatching(/^member-added \/a:depth: .*guessed from its name/),
    ]);
    expect(check()).toEqual([expect.stringMatching(/^member-not-set \/a:depth: .*always 0/)]);
    expect(formatDevices(model)).toMatch(/\.depth +u32 \(by name\) +not set/);
    expect(parseModel(formatModel(model))).toEqual(model);
  });

  test("is nothing to check in a struct that no device has", () => {
    expect(build("f(dt->depth)").check()).toEqual([]);
  });
});

describe("a member that a device sets", () => {
  const node = `a { ${DEV} bootph-all; rates = <7>; clocks = <&clk>; };`;

  test("is as it is without the option", () => {
    const { model } = build("p = (void *)dt->rates; f(dt->clocks[3].idx)", node);
    const plain = build("", node, { allStructs: false }).model;
    expect([model.structs, model.devices]).toEqual([plain.structs, plain.devices]);
  });

  test("is widened if the driver would not compile with it", () => {
    const { model } = build("f(dt->rates[1]); clk_get_by_phandle(dev, dt->clocks, c)", node);
    expect(membersOf(model)).toEqual(["phandle1 clocks[1]", "u32 rates[2]"]);
    expect(valuesOf(model, "a").rates).toEqual([7, 0]);
  });
});

describe("a struct that is named after no driver", () => {
  const node = 'a { compatible = "acme,dev2", "acme,dev"; bootph-all; };';

  test("gets a warning, as its layout is not that of the values", () => {
    expect(build("f(dt->x)", node, { struct: "acme_dev2" }).said).toContainEqual(
      expect.stringMatching(/^struct-of-no-driver \/a: .*; write struct dtd_acme_dev$/),
    );
  });

  test("is the driver's own struct if compatDefines makes it so", () => {
    const { model, said } = build("f(dt->x)", node, { struct: "acme_dev2", compatDefines: true });
    expect(model.structs.map(({ name }) => name)).toEqual(["acme_bus", "acme_dev"]);
    expect([membersOf(model), said]).toEqual([["u32 x"], [expect.stringMatching(/^member-added/)]]);
  });
});

test("structsOnly passes over the faults of values and drivers, but not those of types", () => {
  const node = 'a { compatible = "acme,other"; bootph-all; reg = <1>; clocks = <77>; x = [01]; };';
  const { model, said } = build("", node, { structsOnly: true });
  expect([model.devices, model.structs.length, said]).toEqual([[], 3, []]);
  const types = typesOf({ property: "x", type: "u32" });
  const errors = refusal(() => build("", node, { structsOnly: true, types }));
  expect(errors.map(({ code }) => code)).toEqual(["type-mismatch"]);
});

test("bindings are wanted for the drivers that name a struct, too", () => {
  const { tree, index } = build("");
  expect(listCompatibles(tree, { index })).toEqual(["acme,bus", "acme,dev"]);
});

test("an index that was not asked for the structs is refused", () => {
  const errors = refusal(() => buildModel(treeOf(""), indexOf(), { allStructs: true }));
  expect(errors).toMatchObject([{ code: "index-lacks-dtd-structs" }]);
});
