import { describe, expect, test } from "vitest";
import { BUS, build, DEV, device, driver, errorsOf, modelOf, uclass, warningsOf } from "./fixture";

const NEW = 'a { compatible = "acme,new"; };';

describe("matching", () => {
  test("the first compatible string that names a driver wins", () => {
    const model = modelOf('a { compatible = "acme,other", "acme,bus", "acme,dev"; };');
    expect(device(model, "a")).toMatchObject({
      driver: "acme_bus",
      uclass: "i2c",
      match: { by: "name", compatible: "acme,bus", file: "drivers/bus.c", line: 2 },
    });
  });

  test("an alias stands for its driver", () => {
    const sources = { "drivers/x.c": `${driver("acme_x")}DM_DRIVER_ALIAS(acme_x, acme_new)` };
    expect(device(modelOf(NEW, { sources }), "a")).toMatchObject({
      driver: "acme_x",
      match: { by: "alias" },
    });
  });

  test("an alias needs no match table, but then only an instance has a uclass", () => {
    const sources = {
      "drivers/x.c": "U_BOOT_DRIVER(x) = { .id = UCLASS_MISC };\nDM_DRIVER_ALIAS(x, acme_new)",
    };
    expect(modelOf(NEW, { sources })).toMatchObject({ devices: [{ driver: "x" }], uclasses: [] });
    expect(device(modelOf(NEW, { sources, instantiate: true }), "a").uclass).toBe("misc");
  });

  test("uclasses are in the order of their ids, and their devices in that of the indexes", () => {
    expect(modelOf(`c { ${DEV} }; b { ${BUS} }; a { ${DEV} };`).uclasses).toEqual([
      { name: "i2c", uclassId: "UCLASS_I2C", devices: [1] },
      { name: "misc", uclassId: "UCLASS_MISC", devices: [0, 2] },
    ]);
  });

  test("the sources are the files that a decision rested on", () => {
    const sources = {
      "drivers/near.c": driver("near").replace('"near"', '"acme,new"'),
      "drivers/unused.c": driver("unused"),
    };
    expect(modelOf('a { compatible = "acme,new", "acme,dev"; };', { sources }).sources).toEqual([
      "drivers/dev.c",
      "drivers/misc.c",
      "drivers/near.c",
    ]);
  });
});

describe("drivers with one name", () => {
  const sources = {
    "drivers/a.c": driver("acme_new", "DM_PHASE(tpl)"),
    "drivers/b.c": driver("acme_new"),
    "drivers/c.c": driver("acme_new", "DM_PHASE(vpl)"),
  };

  test.each([
    ["tpl", "drivers/a.c"],
    ["spl", "drivers/b.c"],
    ["vpl", "drivers/c.c"],
    [undefined, "drivers/b.c"],
  ] as const)("the phase %s takes %s", (phase, file) => {
    expect(device(modelOf(NEW, { sources, phase }), "a").match.file).toBe(file);
  });

  test("a tie goes by path, and warns once, and only if the driver is used", () => {
    const tie = { sources: { ...sources, "drivers/d.c": driver("acme_new") } };
    expect(warningsOf(NEW + NEW.replace("a", "b"), tie)).toEqual([
      expect.stringMatching(/^duplicate-driver drivers\/b.c:2: .* drivers\/d.c:2.*DM_PHASE\(spl\)/),
    ]);
    expect(warningsOf(NEW, { ...tie, phase: undefined })[0]).toContain("name the phase with -p");
    expect(warningsOf(`a { ${DEV} };`, tie)).toEqual([]);
  });

  test("a driver that is only for another phase warns", () => {
    expect(warningsOf(NEW, { sources: { "drivers/a.c": sources["drivers/a.c"] } })).toEqual([
      expect.stringMatching(/^driver-of-other-phase .*DM_PHASE\(tpl\)/),
    ]);
  });

  test("an alias of two drivers warns", () => {
    const aliases = {
      "drivers/a.c": `${driver("one")}DM_DRIVER_ALIAS(one, acme_new)`,
      "drivers/b.c": `${driver("two")}DM_DRIVER_ALIAS(two, acme_new)`,
    };
    expect(warningsOf(NEW, { sources: aliases })).toEqual([
      expect.stringMatching(/^duplicate-alias drivers\/a.c:3: .*drivers\/b.c:3, and one is used/),
    ]);
  });
});

describe("a missing driver", () => {
  const NOT_FOUND = "the driver acme_new was not found in the driver list";

  test("leaves the first compatible string as the name, and is an error only for instances", () => {
    const body = 'a { compatible = "acme,new", "acme,old"; };';
    expect(device(build(body).model, "a")).toMatchObject({
      driver: "acme_new",
      match: { by: "none" },
    });
    expect(errorsOf(body, { instantiate: true })).toEqual([expect.stringContaining(NOT_FOUND)]);
  });

  test("is reported once for all its nodes", () => {
    expect(warningsOf(NEW + NEW.replace("a", "b"))).toEqual([
      expect.stringContaining(`/a: ${NOT_FOUND} (for this node and 1 more)`),
    ]);
  });

  test.each([
    [
      driver("tick").replace('"tick"', '"acme,new"'),
      /^driver-not-found .*add DM_DRIVER_ALIAS\(tick, acme_new\) to drivers\/x.c$/,
    ],
    [driver("acme_news"), /^driver-not-found .*did you mean acme_news or acme_dev\?/],
    [
      "U_BOOT_DRIVER(acme_new) = { .id = UCLASS_MISC };",
      /^driver-missing-compatible .*Missing \.compatible in .* drivers\/x.c:1; add \.of_match/,
    ],
    [
      driver("acme_new").replace(".id = UCLASS_MISC,", ""),
      /^driver-missing-id .*Missing \.id in .* drivers\/x.c:2; add \.id/,
    ],
  ])("names the cause: %#", (source, cause) => {
    const warnings = warningsOf(NEW, { sources: { "drivers/x.c": source } });
    expect(warnings).toEqual([expect.stringMatching(cause)]);
    expect(warnings[0]).toContain(NOT_FOUND);
  });

  test("behind an alias points at the alias", () => {
    const sources = { "drivers/x.c": `${driver("x")}DM_DRIVER_ALIAS(gone, acme_new)` };
    expect(warningsOf(NEW, { sources })).toEqual([
      expect.stringMatching(/driver gone was not found.*DM_DRIVER_ALIAS.* drivers\/x.c:3/),
    ]);
  });

  test("for the root points at the source tree", () => {
    expect(errorsOf("", { instantiate: true, sources: { "drivers/root.c": "" } })).toEqual([
      expect.stringMatching(/root_driver was not found.*source tree/),
    ]);
  });
});

test("a .name that is not the driver's name keeps its devices from being bound", () => {
  const sources = { "drivers/x.c": driver("acme_new", '.name = "acme-new"') };
  expect(warningsOf(NEW, { sources })).toEqual([
    expect.stringMatching(/^driver-name-differs .*write \.name = "acme_new"/),
  ]);
  expect(warningsOf(NEW, { sources, instantiate: true })).toEqual([]);
});

test("a missing uclass stops only instances, which also mind a doubled one", () => {
  const missing = { "drivers/misc.c": "" };
  const problem = [expect.stringMatching(/^uclass-not-found drivers\/dev.c:2: .*UCLASS_MISC/)];
  expect(warningsOf(`a { ${DEV} };`, { sources: missing })).toEqual(problem);
  expect(errorsOf(`a { ${DEV} };`, { sources: missing, instantiate: true })).toEqual(problem);
  expect(
    warningsOf(`a { ${DEV} };`, { sources: { "lib/misc.c": uclass("misc") }, instantiate: true }),
  ).toEqual([expect.stringMatching(/^duplicate-uclass drivers\/misc.c:1: .*lib\/misc.c:1/)]);
});

test("compatDefines names a struct after the compatible strings that only it has", () => {
  const body = `a { compatible = "acme,v2", "acme,dev", "syscon", "acme,bus"; };
    b { compatible = "acme,bus", "syscon"; };`;
  const aliasesOf = (compatDefines: boolean) =>
    modelOf(body, { compatDefines }).structs.map((s) => s.aliases);
  expect(aliasesOf(true)).toEqual([[], ["acme_v2"]]);
  expect(aliasesOf(false)).toEqual([[], []]);
});

test("of several drivers that match a compatible string, the advice names each", () => {
  const claimant = (name: string) => driver(name).replace(/"[^"]*"/, '"acme,clk"');
  const sources = { "board/a.c": claimant("a_clk"), "board/b.c": claimant("b_clk") };
  expect(warningsOf('c { compatible = "acme,clk"; };', { sources })).toEqual([
    expect.stringMatching(/ALIAS\(a_clk, acme_clk\) to board\/a.c, or .* b_clk in board\/b.c/),
  ]);
});
