import { buildModel, listCompatibles } from "@ub/dtoc-model";
import { addNode, createTree, encodeStrings, setProperty, type TreeNode } from "@ub/fdt";
import { refusal } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { BUS, build, DEV, device, errorsOf, indexOf, modelOf, treeOf, warningsOf } from "./fixture";

const namesOf = (body: string, instantiate = false) =>
  Object.fromEntries(modelOf(body, { instantiate }).devices.map(({ path, name }) => [path, name]));

describe("which nodes are devices", () => {
  const body = `on { ${DEV} status = "okay"; }; off { ${BUS} status = "disabled"; }; plain { };`;

  test("those with a compatible string that are not disabled", () => {
    expect(namesOf(body)).toEqual({ "/on": "on" });
    expect(listCompatibles(treeOf(body))).toEqual(["acme,dev"]);
  });

  test("disabled ones on request", () => {
    const options = { includeDisabled: true };
    expect(modelOf(body, options).devices.map(({ name }) => name)).toEqual(["off", "on"]);
    expect(listCompatibles(treeOf(body), options)).toEqual(["acme,dev", "acme,bus"]);
  });

  test("the root, only as an instance", () => {
    const root = device(modelOf(`compatible = "acme,dev"; ${body}`, { instantiate: true }), "root");
    expect(root).toMatchObject({ path: "/", driver: "root_driver", match: { by: "root" } });
  });

  test("an odd status or a disabled ancestor warns, and changes nothing", () => {
    const tree = `a { ${DEV} status = "fail"; }; b { status = "disabled"; c { d { ${DEV} }; }; };`;
    expect(build(tree).model.devices).toHaveLength(2);
    expect(warningsOf(tree)).toEqual([
      expect.stringMatching(/^odd-status \/a:status: "fail"/),
      expect.stringMatching(/^disabled-parent \/b\/c\/d: .* \/b is disabled/),
    ]);
  });

  test.each(["compatible;", 'compatible = "";', "compatible = <1>;", "compatible = [ff 00];"])(
    "%s is refused",
    (property) => {
      expect(errorsOf(`a { ${property} };`)).toEqual([
        expect.stringMatching(/^bad-compatible \/a/),
      ]);
    },
  );
});

describe("names and indexes", () => {
  test("indexes follow the bytes of the C names, not a locale or the tree", () => {
    const nodes = ["b", "a@10", "a@9", "Z", "a-b", "a.c,d+e", "3v3", "default", "__proto__x"];
    const { devices } = modelOf(nodes.map((name) => `${name} { ${DEV} };`).join(""));
    expect(devices.map(({ index, name }) => `${index} ${name}`)).toEqual([
      ...["0 3v3", "1 Z", "2 __proto__x", "3 a_at_10", "4 a_at_9", "5 a_b", "6 a_c_d_e"],
      ...["7 b", "8 default"],
    ]);
  });

  test("a name that the preprocessor would expand is changed", () => {
    for (const name of ["linux", "stdout", "gd"]) {
      expect(namesOf(`${name} { ${DEV} };`)).toEqual({ [`/${name}`]: `${name}_` });
    }
  });

  test("equal names take as many ancestors as they need", () => {
    const port = `port { ${DEV} };`;
    expect(namesOf(`${port} a { x { ${port} }; y { ${port} }; }; b { x { ${port} }; };`)).toEqual({
      "/port": "port",
      "/a/x/port": "a_x_port",
      "/a/y/port": "y_port",
      "/b/x/port": "b_x_port",
    });
  });

  test("a name that was unique keeps its node, and the rest get numbers", () => {
    const body = `x { p { ${DEV} }; }; y { p { ${DEV} }; }; x-p { ${DEV} }; a-b { ${DEV} }; a_b { ${DEV} };`;
    expect(namesOf(body)).toEqual({
      "/x-p": "x_p",
      "/x/p": "x_p_2",
      "/y/p": "y_p",
      "/a-b": "a_b",
      "/a_b": "a_b_2",
    });
  });

  test("the root keeps its name", () => {
    expect(namesOf(`root { ${DEV} };`, true)).toEqual({ "/": "root", "/root": "root_2" });
  });
});

describe("parents", () => {
  test("parents and children refer to each other by index", () => {
    const model = modelOf(`bus { ${BUS} z { ${DEV} }; a { ${DEV} }; gap { m { ${DEV} }; }; };`);
    expect(model.devices.map(({ name, parent, children }) => [name, parent, children])).toEqual([
      ["a", 1, []],
      ["bus", undefined, [0, 3]],
      ["m", undefined, []],
      ["z", 1, []],
    ]);
  });

  test.each([
    ["", /no properties.*add bootph-pre-sram to \/p /],
    [`${BUS} status = "disabled";`, /it is disabled; set status = "okay" in \/p/],
    ["reg = <1 2>;", /no compatible string; give \/p a compatible/],
  ])("an instance needs its parent: { %s }", (properties, cause) => {
    const errors = errorsOf(`p { ${properties} a { ${DEV} }; };`, {
      instantiate: true,
      phase: "tpl",
    });
    expect(errors.at(-1)).toMatch(/^missing-parent \/p\/a: the device requires parent node \/p,/);
    expect(errors.at(-1)).toMatch(cause);
  });

  test("reg needs the cell counts that were trimmed with the parent", () => {
    expect(errorsOf(`p { a { ${DEV} reg = <9>; }; };`, { phase: undefined })).toEqual([
      expect.stringMatching(
        /^missing-parent \/p\/a: .* to read reg.*the bootph-\* tag of this phase/,
      ),
    ]);
  });
});

describe("limits", () => {
  function addDevices(parent: TreeNode, count: number): void {
    for (let i = 0; i < count; i++) {
      setProperty(addNode(parent, `a${i}`), "compatible", encodeStrings(["acme,dev"]));
    }
  }

  test("an index must fit in U-Boot's short", () => {
    const tree = createTree();
    addDevices(tree.root, 32_768);
    expect(buildModel(tree, indexOf()).model.devices.at(-1)!.index).toBe(32_767);
    addDevices(addNode(tree.root, "more"), 1);
    expect(refusal(() => buildModel(tree, indexOf()))).toMatchObject([
      { code: "too-many-devices" },
    ]);
  });

  test("long paths cannot blow a small tree up", () => {
    const tree = createTree();
    let deep = tree.root;
    for (let i = 0; i < 200; i++) deep = addNode(deep, "x".repeat(1000));
    addDevices(deep, 100);
    expect(refusal(() => buildModel(tree, indexOf()))[0]!.message).toContain("paths");
  });
});

describe("sequence numbers", () => {
  const numbersOf = (aliases: string) => {
    const nodes = `z { ${BUS} }; y { ${BUS} }; x { ${BUS} }; m { ${DEV} };`;
    const { model, diagnostics } = build(`aliases { ${aliases} }; ${nodes}`, { instantiate: true });
    return (
      [..."zyxm"].map((name) => device(model, name).seq).join(" ") +
      diagnostics.map((d) => ` ${d.code}`)
    );
  };

  test.each([
    ["", "0 1 2 0"],
    ['i2c5 = "/y";', "6 5 7 0"],
    ['i2c1 = "/z"; i2c0 = "/x"; misc3 = "/m";', "1 2 0 3"],
    ['i2c4 = "/m";', "5 6 7 0"],
    ['console = "/y"; spi3 = "/y"; i2c99999999999 = "/y";', "0 1 2 0"],
    ['i2c1 = "/gone";', "2 3 4 0 dangling-alias"],
  ])("aliases { %s }", (aliases, numbers) => {
    expect(numbersOf(aliases)).toBe(numbers);
  });
});

test("all problems come at once, each with its line of source", () => {
  const problems = refusal(() =>
    build(`a { ${DEV} reg = <1>; };\nb { ${DEV} clocks = <9>; };\nc { compatible = "new"; };`),
  );
  expect(problems.map(({ code, severity, place }) => [code, severity, place?.line]).sort()).toEqual(
    [
      ["bad-reg", "error", 2],
      ["driver-not-found", "warning", 4],
      ["phandle-trimmed", "error", 3],
    ],
  );
});

test("a filter that leaves no device is reported", () => {
  const wholeTree = treeOf(`a { ${DEV} u-boot,dm-spl; };`);
  for (const instantiate of [false, true]) {
    expect(warningsOf("", { wholeTree, instantiate })).toEqual([
      expect.stringMatching(/^all-devices-trimmed .*-u-boot.dtsi, or add bootph-pre-ram/),
    ]);
  }
  expect(warningsOf(`a { ${DEV} };`, { wholeTree })).toEqual([]);
  expect(warningsOf("", { wholeTree: treeOf("") })).toEqual([]);
});
