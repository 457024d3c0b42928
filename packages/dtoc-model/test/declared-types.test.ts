import type { Bindings, PropertyType } from "@ub/dt-bindings";
import { parseTypeOverrides, type TypeOverride } from "@ub/dtoc-model";
import { refusal, savedForms } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { BUS, build, DEV, errorsOf, membersOf, modelOf, valuesOf, warningsOf } from "./fixture";

const overriding = (...members: TypeOverride[]) => ({ types: { version: 1, members } as const });

describe("overrides", () => {
  test.each([
    ["<0x01020304>", "u8", "u8 v[4]", [1, 2, 3, 4]],
    ["/bits/ 16 <1 0xffff>", "u16", "u16 v[2]", [1, 0xffff]],
    ["[80 7f]", "s8", "s8 v[2]", [-128, 127]],
    ["/bits/ 16 <(-2)>", "s16", "s16 v", -2],
    ["<(-40)>", "s32", "s32 v", -40],
    ["<0xffffffff 1>", "u64", "u64 v", "0xffffffff00000001"],
    ["/bits/ 64 <(-5)>", "s64", "s64 v", "-5"],
    ['"ABC"', "u32", "u32 v", 0x41424300],
    ['"", "café"', "string", "string v[2]", ["", "café"]],
  ] as const)("%s as %s", (value, type, member, data) => {
    const model = modelOf(`a { ${DEV} v = ${value}; };`, overriding({ property: "v", type }));
    expect([membersOf(model), valuesOf(model, "a")]).toEqual([[member], { v: data }]);
    expect(model.structs[0]!.members[0]!.origin).toBe("override");
  });

  test("mark lists of phandles, and unmark them", () => {
    const body = `a { ${DEV} resets = <&r 4>; syscon = <&r &r>; clocks = <9>; }; r: r { ${BUS} #reset-cells = <1>; };`;
    const options = overriding(
      { property: "resets", type: "phandle", cells: "#reset-cells" },
      { property: "syscon", type: "phandle" },
      { property: "clocks", type: "u32", array: true },
    );
    expect(valuesOf(modelOf(body, options), "a")).toEqual({
      clocks: [9],
      resets: [{ index: 1, args: [4] }],
      syscon: [
        { index: 1, args: [] },
        { index: 1, args: [] },
      ],
    });
  });

  test.each([
    ["resets", "#reset-cells"],
    ["mboxes", "#mbox-cells"],
    ["cd-gpios", "#gpio-cells"],
  ])("%s without its cells is reported, if it has arguments", (property, cells) => {
    const warnings = (count: number) =>
      warningsOf(
        `a { ${DEV} ${property} = <&r 1>; }; r: r { ${BUS} ${cells} = <${count}>; };`,
        overriding({ property, type: "phandle" }),
      );
    expect(warnings(1)).toEqual([
      expect.stringMatching(`^type-lacks-cells /a:${property}: .*add "cells": "${cells}"`),
    ]);
    expect(warnings(0)).toEqual([]);
  });

  test("one for a compatible string wins, and adds its member if no node sets it", () => {
    const options = overriding(
      { compatible: "acme,dev", property: "v", type: "u16" },
      { property: "v", type: "u8" },
      { compatible: "acme,dev", property: "flag", type: "bool" },
      { compatible: "acme,dev", property: "dmas", type: "phandle" },
    );
    const model = modelOf(`a { ${DEV} v = <1>; }; b { ${BUS} v = <1>; };`, options);
    expect(membersOf(model)).toEqual(["phandle0 dmas[1]", "bool flag", "u16 v[2]"]);
    expect(membersOf(model, "acme_bus")).toEqual(["u8 v[4]"]);
  });

  test.each([
    ["u64", "a multiple of 8 bytes"],
    ["bool", "no value"],
    ["string", "UTF-8 text"],
  ] as const)("a value that is no %s is an error", (type, wanted) => {
    expect(errorsOf(`a { ${DEV} v = <1>; };`, overriding({ property: "v", type }))).toEqual([
      expect.stringMatching(new RegExp(`^type-mismatch /a:v: .*needs ${wanted}.*has 4 bytes`)),
    ]);
  });

  test("one that fits nothing is noted", () => {
    const options = overriding(
      { property: "typo", type: "u8" },
      { compatible: "acme,typo", property: "v", type: "u8" },
    );
    expect(warningsOf(`a { ${DEV} v; };`, options)).toEqual([
      expect.stringMatching(/^unused-type .*typo is not used: no device has such a member/),
      expect.stringMatching(/^unused-type .*no device is compatible with "acme,typo"/),
    ]);
  });
});

describe("the file of overrides", () => {
  const types = overriding({
    compatible: "acme,dev",
    property: "resets",
    type: "phandle",
    cells: "#reset-cells",
  }).types;

  test.each(savedForms(JSON.stringify(types, null, 2)))("reads with %s", (_, bytes) => {
    expect(parseTypeOverrides(bytes)).toEqual(types);
  });

  const entry = (fields: string) => `{"version": 1, "members": [{${fields}}]}`;
  test.each([
    ["", /^this is not a file of types: it is empty$/],
    ["[]", /: the top level must be of type object/],
    ['{"version": 2, "members": []}', /: it has version 2,/],
    [entry('"property": "v", "type": "int"'), /: members\[0\].type must be "bool" or "u8"/],
    [
      entry('"property": "v", "type": "u8", "cell": "x"'),
      /: members\[0\] has no field called cell/,
    ],
    [entry('"property": "", "type": "u8"'), /: members\[0\].property must not be empty/],
    [
      entry('"property": "v", "type": "u8", "cells": "#x"'),
      /has cells, so its type must be "phandle"/,
    ],
    [entry('"property": "v", "type": "bool", "array": true'), /cannot be an array/],
  ])("refuses %s", (text, message) => {
    expect(refusal(() => parseTypeOverrides(text, { file: "t.json" }))).toMatchObject([
      { code: "bad-types", place: { file: "t.json" }, message: expect.stringMatching(message) },
    ]);
  });
});

describe("bindings", () => {
  const integer = (bits: 8 | 16 | 32 | 64, signed = false) =>
    ({ kind: "integer", bits, signed }) as const;
  function binding(
    compatible: string,
    types: Record<string, PropertyType>,
    array = false,
  ): Bindings {
    const file = `${compatible}.yaml`;
    const properties = new Map(
      Object.entries(types).map(([name, type]) => [name, { type, array, file }]),
    );
    return new Map([[compatible, { file, properties }]]);
  }

  test.each([
    ["v = <0x01020304>", integer(8), false, "u8 v[4]", "u8[4], not u32"],
    ["v = <1 2>", integer(64), false, "u64 v", "u64, not u32[2]"],
    ["v = <1 2>", integer(64), true, "u64 v[1]", "u64[1], not u32[2]"],
    ["v = <(-1)>", integer(32, true), true, "s32 v", "s32, not u32"],
    ['v = "", "ab"', { kind: "string" }, true, "string v[2]", "string[2], not u32"],
  ] as const)("overrule the guess for %s, and say so", (property, type, array, member, change) => {
    const { model, diagnostics } = build(`a { ${DEV} ${property}; };`, {
      bindings: binding("acme,dev", { v: type }, array),
    });
    expect(membersOf(model)).toEqual([member]);
    expect(diagnostics).toMatchObject([
      {
        code: "binding-overrules-guess",
        severity: "note",
        message: `acme,dev.yaml makes it ${change}`,
      },
    ]);
  });

  test("leave right guesses, reg, phandles and empty values as they are", () => {
    const types = {
      v: integer(32),
      reg: integer(8),
      supply: { kind: "phandle" },
      ranges: integer(32),
    } as const;
    const body = `a { ${DEV} v = <1>; reg = <1 2>; supply = <7>; ranges; };`;
    expect(membersOf(modelOf(body, { bindings: binding("acme,dev", types, true) }))).toEqual(
      membersOf(modelOf(body)),
    );
  });

  test("tell a number from phandles", () => {
    const { model, diagnostics } = build(`a { ${DEV} idle-clocks = <9>; };`, {
      bindings: binding("acme,dev", { "idle-clocks": integer(32) }),
    });
    expect(valuesOf(model, "a")).toEqual({ idle_clocks: 9 });
    expect(diagnostics[0]!.message).toContain("u32, not phandles");
  });

  test("add the flags that no node sets, unless the name is taken", () => {
    const flag = { kind: "flag" } as const;
    const bindings = binding("acme,dev", {
      idle: flag,
      "x-y": flag,
      "bootph-verify": flag,
      n: integer(32),
    });
    const model = modelOf(`a { ${DEV} x_y = <1>; };`, { bindings });
    expect([membersOf(model), valuesOf(model, "a")]).toEqual([
      ["bool idle", "u32 x_y"],
      { x_y: 1 },
    ]);
  });

  test("the first compatible string wins, and an override wins over both", () => {
    const body = 'a { compatible = "acme,v2", "acme,dev"; v = <1>; };';
    const bindings = new Map([
      ...binding("acme,dev", { v: integer(8) }),
      ...binding("acme,v2", { v: integer(16) }),
    ]);
    expect(membersOf(build(body, { bindings }).model)).toEqual(["u16 v[2]"]);
    expect(
      membersOf(modelOf(body, { bindings, ...overriding({ property: "v", type: "s32" }) })),
    ).toEqual(["s32 v"]);
  });

  test("a value that does not fit keeps the guess, with a warning", () => {
    const { model, diagnostics } = build(`a { ${DEV} v = <1>; };`, {
      bindings: binding("acme,dev", { v: integer(64) }),
    });
    expect(membersOf(model)).toEqual(["u32 v"]);
    expect(diagnostics).toMatchObject([{ code: "binding-mismatch", severity: "warning" }]);
  });
});
