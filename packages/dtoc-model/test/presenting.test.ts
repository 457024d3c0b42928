import { formatDevices, formatModel, parseModel } from "@ub/dtoc-model";
import { refusal } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { BUS, build, DEV, driver, modelOf } from "./fixture";

const BOARD = `
  bus: i2c@0 { ${BUS} #clock-cells = <1>;
    eeprom { ${DEV} label = "a\\"b"; size = <256>; };
    pmic { compatible = "acme,pmic"; clocks = <0>, <&bus 3>; trim = <(-2)>; on; };
  };`;
const options = {
  sources: { "drivers/x.c": `${driver("x", ".priv_auto = 4")}DM_DRIVER_ALIAS(x, acme_pmic)` },
  types: { version: 1, members: [{ property: "trim", type: "s32" }] },
} as const;

describe("formatDevices", () => {
  const model = modelOf(BOARD, options);

  test("shows the devices as a tree", () => {
    expect(formatDevices(model).split("\n")).toEqual([
      "/i2c@0",
      "│   device i2c_at_0, index 1, uclass i2c, seq 0",
      '│   driver acme_bus (drivers/bus.c:2), named by "acme,bus"',
      "├── /i2c@0/eeprom",
      "│       device eeprom, index 0, uclass misc, seq 0",
      '│       driver acme_dev (drivers/dev.c:2), named by "acme,dev"',
      '│       .label  string  "a\\"b"',
      "│       .size   u32     0x100",
      "└── /i2c@0/pmic",
      "        device pmic, index 2, uclass misc, seq 1",
      '        driver x (drivers/x.c:2), through a DM_DRIVER_ALIAS() for "acme,pmic"',
      "        .clocks  phandle[2]      <empty>, </i2c@0 3>",
      "        .on      bool            true",
      "        .trim    s32 (override)  -2",
      "",
    ]);
  });

  test.each([
    ["/", 3],
    ["/i2c@0/", 3],
    ["i2c@0", 3],
    ["i2c_at_0", 3],
    ["/i2c@0/pmic", 1],
  ])("selects %s", (node, count) => {
    expect(formatDevices(model, { node }).match(/ index /g)).toHaveLength(count);
  });

  test.each([
    ["/i2c@0/pmc", "did you mean /i2c@0/pmic or /i2c@0?"],
    ["watchdog", "check that the node is in this phase"],
  ])("refuses %s", (node, fix) => {
    const [problem] = refusal(() => formatDevices(model, { node }));
    expect(problem!.code).toBe("no-such-device");
    expect(problem!.fix).toContain(fix.slice(0, 24));
  });

  test("counts the members that a node does not set, past the first ten", () => {
    const flags = Array.from({ length: 12 }, (_, i) => `flag${i};`).join(" ");
    const text = formatDevices(modelOf(`a { ${DEV} ${flags} }; b { ${DEV} };`), { node: "b" });
    expect(text.match(/bool +not set/g)).toHaveLength(10);
    expect(text).toContain("and 2 more members not set");
  });

  test("says what is missing, and keeps control characters from the terminal", () => {
    const text = formatDevices(
      build('a { compatible = "x\\033y"; v; }; b { compatible = "x\\033y"; };').model,
    );
    expect(text).toContain('driver x_y (not found), named after "x\\x1by"');
    expect(text).toContain(".v  bool  not set");
    expect(formatDevices(modelOf(""))).toBe("The tree has no devices.\n");
  });
});

describe("JSON", () => {
  const model = modelOf(BOARD, { ...options, instantiate: true });

  test("a model survives it", () => {
    expect(parseModel(formatModel(model))).toStrictEqual(model);
  });

  test.each([
    ['"version": 1', '"version": 2', /: it has version 2,/],
    ['"data": 256', '"data": "256"', /: devices\[0\].values\[1\] is not valid/],
    ['"parent": 1', '"parent": 9', /refers to a device/],
    ['"uclass": "i2c"', '"uclass": "spi"', /refers to a device, a uclass/],
    ['"member": "size"', '"member": "width"', /or a member that/],
  ])("%s cannot become %s", (from, to, message) => {
    expect(refusal(() => parseModel(formatModel(model).replace(from, to)))).toMatchObject([
      { code: "bad-model", message: expect.stringMatching(message) },
    ]);
  });
});
