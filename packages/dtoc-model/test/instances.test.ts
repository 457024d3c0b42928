import { describe, expect, test } from "vitest";
import {
  BUS,
  build,
  DEV,
  device,
  driver,
  errorsOf,
  modelOf,
  type Sources,
  uclass,
  warningsOf,
} from "./fixture";

const A = `a { ${DEV} };`;
const instances = (sources: Sources) => ({ instantiate: true, sources });
const sizeOf = (member: string, struct: string) => `.${member} = sizeof(struct ${struct}),`;
const define = (...names: string[]) =>
  names.map((name) => `struct ${name} { int dtplat; };\n`).join("");

test("a device has the storage that its driver, its parent and its uclass ask for", () => {
  const options = instances({
    "include/dev.h": define("plat", "priv"),
    "arch/arm/include/asm/all.h": define("chip", "link", "ucplat", "ucpriv", "shared"),
    "drivers/dev.c": driver(
      "acme_dev",
      `${sizeOf("plat_auto", "plat")} ${sizeOf("priv_auto", "priv")} DM_HEADER(<x.h>)`,
    ),
    "drivers/bus.c": driver(
      "acme_bus",
      sizeOf("per_child_plat_auto", "chip") + sizeOf("per_child_auto", "link"),
      "UCLASS_I2C",
    ),
    "drivers/misc.c": uclass(
      "misc",
      sizeOf("per_device_plat_auto", "ucplat") +
        sizeOf("per_device_auto", "ucpriv") +
        sizeOf("priv_auto", "shared"),
    ),
  });
  const model = modelOf(`bus { ${BUS} ${A} };`, options);
  const storage = (variable: string, struct: string, header = "<asm/all.h>") => ({
    variable,
    size: `sizeof(struct ${struct})`,
    includes: [header],
  });
  expect(device(model, "a").instance).toStrictEqual({
    parent: 1,
    includes: ["<x.h>"],
    plat: { variable: "_acme_dev_plat_a", struct: "plat", includes: ["<dev.h>"] },
    priv: storage("_acme_dev_priv_a", "priv", "<dev.h>"),
    parentPlat: storage("_acme_dev_parent_plat_a", "chip"),
    parentPriv: storage("_acme_dev_parent_priv_a", "link"),
    uclassPlat: storage("_acme_dev_ucplat_a", "ucplat"),
    uclassPriv: storage("_acme_dev_uc_priv_a", "ucpriv"),
  });
  expect(model.uclasses[1]!.priv).toEqual(storage("_misc_priv_", "shared"));
  expect(model.sources).toContain("include/dev.h");
  // A child of the root is in its list, but does not point to it.
  expect(device(model, "bus")).toMatchObject({ parent: 2 });
  expect(device(model, "bus").instance).toStrictEqual({ includes: [] });
});

test("variables whose parts join to one name stay apart", () => {
  const options = instances({
    "drivers/x.c": driver("x", ".priv_auto = 4") + driver("x_priv", ".priv_auto = 4"),
  });
  const { devices } = modelOf(
    'a { compatible = "x,priv"; }; priv-a { compatible = "x"; };',
    options,
  );
  expect(devices.flatMap(({ instance }) => instance?.priv?.variable ?? [])).toEqual([
    "_x_priv_priv_a",
    "_x_priv_priv_a_2",
  ]);
});

describe("the header of a struct", () => {
  const needy = driver("acme_dev", sizeOf("priv_auto", "priv"));
  const includesOf = (sources: Sources) =>
    device(modelOf(A, instances(sources)), "a").instance!.priv!.includes;

  test("is the one that the driver includes, if there are several", () => {
    const headers = { "include/a.h": define("priv"), "include/b.h": define("priv") };
    expect(includesOf({ ...headers, "drivers/dev.c": `#include <b.h>\n${needy}` })).toEqual([
      "<b.h>",
    ]);
  });

  test("is the driver's DM_HEADER if the scan found none", () => {
    const named = driver("acme_dev", `${sizeOf("priv_auto", "priv")} DM_HEADER(<made.h>)`);
    expect(includesOf({ "drivers/dev.c": named })).toEqual(["<made.h>"]);
  });

  test("is missed once, with where the struct is, even if another header has the name", () => {
    const sources = { "drivers/dev.c": define("priv") + needy, "include/other.h": define("priv") };
    expect(errorsOf(`${A} b { ${DEV} };`, instances(sources))).toEqual([
      expect.stringMatching(
        /^struct-not-in-header drivers\/dev.c:3: .*at drivers\/dev.c:1 .*DM_HEADER/,
      ),
    ]);
    expect(errorsOf(A, instances({ "drivers/dev.c": needy }))[0]).toContain(
      "which no header defines",
    );
    expect(warningsOf(A, { sources })).toEqual([]);
  });
});

describe("sizes", () => {
  const withMembers = (members: string) =>
    instances({
      "drivers/dev.c": driver("acme_dev", members),
      "include/p.h": "struct p { int x; };",
    });

  test("an expression is allocated as written, and warns if it may lack a header", () => {
    const { instance } = device(modelOf(A, withMembers(".priv_auto = 2 * sizeof(u32)")), "a");
    expect(instance!.priv!.size).toBe("2 * sizeof(u32)");
    expect(warningsOf(A, withMembers(".priv_auto = SIZE"))).toEqual([
      expect.stringMatching(/^size-needs-header/),
    ]);
    expect(warningsOf(A, withMembers(".priv_auto = SIZE, DM_HEADER(<p.h>)"))).toEqual([]);
  });

  test("platform data must be a struct with dtplat", () => {
    expect(errorsOf(A, withMembers(".plat_auto = 16"))).toEqual([
      expect.stringMatching(/^plat-not-struct/),
    ]);
    expect(warningsOf(A, withMembers(sizeOf("plat_auto", "p")))).toEqual([
      expect.stringMatching(/^plat-without-dtplat include\/p.h:1: .*struct dtd_acme_dev dtplat/),
    ]);
  });

  test("per-child data that only the uclass asks for warns, if there are children", () => {
    const options = instances({
      "drivers/i2c.c": uclass("i2c", sizeOf("per_child_plat_auto", "chip")),
    });
    expect(warningsOf(`bus { ${BUS} ${A} b { ${DEV} }; }; idle { ${BUS} };`, options)).toEqual([
      expect.stringMatching(
        /^child-data-not-allocated \/bus: .*\.per_child_plat_auto = sizeof\(struct chip\)/,
      ),
    ]);
  });
});

describe("driver data", () => {
  test.each([
    [
      '{ .compatible = "acme,dev", .data = 1 }, { .compatible = "acme,v2", .data = 2 }',
      "",
      "2",
      [],
    ],
    ['{ .compatible = "acme,dev" }', "", undefined, []],
    ['{ .compatible = "acme,dev", 7 }', "", undefined, ["driver-data-by-position"]],
    [
      '{ .compatible = "acme,dev", .data = (ulong)&ops }',
      "",
      "(ulong)&ops",
      ["driver-data-needs-header"],
    ],
    ['{ .compatible = "acme,dev", .data = KIND }', "DM_HEADER(<kind.h>)", "KIND", []],
  ])("%s %s", (entries, header, data, codes) => {
    const source = `static const struct udevice_id ids[] = { ${entries}, { } };
      U_BOOT_DRIVER(acme_dev) = { .id = UCLASS_MISC, .of_match = ids, ${header} };`;
    const node = '{ compatible = "acme,v2", "acme,dev"; };';
    const { model, diagnostics } = build(
      `a ${node} b ${node}`,
      instances({ "drivers/dev.c": source }),
    );
    expect(device(model, "a").instance!.driverData).toBe(data);
    expect(diagnostics.map(({ code }) => code)).toEqual(codes);
  });
});

test("a size or uclass that depends on an #if is reported, if it is built in", () => {
  const either = (a: string, b: string) => `\n#if BIG\n${a},\n#else\n${b},\n#endif\n`;
  const sources = {
    "drivers/dev.c": driver("acme_dev", either(".priv_auto = 64", ".priv_auto = 8")),
    "drivers/misc.c": uclass("misc", either(".per_device_auto = 4", ".per_device_auto = 0")),
    "drivers/root.c": `${driver("root_driver", either(".priv_auto = 4", ".priv_auto = 4"), "UCLASS_ROOT")}${uclass("root")}`,
  };
  expect(warningsOf(A, instances(sources))).toEqual([
    expect.stringMatching(/^ambiguous-member drivers\/dev.c:2: .* \.priv_auto,/),
    expect.stringMatching(/^ambiguous-member drivers\/misc.c:1: .* \.per_device_auto,/),
  ]);
  expect(warningsOf(A, { sources })).toEqual([]);
});

describe("match data under an #if", () => {
  const entry = (data, name = "dev") => `{ .compatible = "acme,${name}", .data = ${data} },`;
  const table = (body, name = "ids") =>
    `static const struct udevice_id ${name}[] = {\n${body}\n{ } };`;
  const either = (a, b, condition = "CONFIG_A") =>
    `\n#if ${condition}\n${a}\n#else\n${b}\n#endif\n`;
  const warnings = (tables, match = ".of_match = ids,", instantiate = true) => {
    const text = `${tables}\nU_BOOT_DRIVER(acme_dev) = { .id = UCLASS_MISC, ${match} };`;
    return warningsOf(A, { instantiate, sources: { "drivers/dev.c": text } });
  };

  test.each([
    ["two entries", table(either(entry(1), entry(2))), undefined, "1 is used"],
    ["one entry", table(either(entry(1), "")), undefined, "1 is used"],
    [
      "two values",
      table(`{ .compatible = "acme,dev", ${either(".data = 1", ".data = 2")} },`),
      undefined,
      "2 is used",
    ],
    [
      "an entry without data",
      table(either('{ .compatible = "acme,dev" },', entry(2))),
      undefined,
      "it gets none",
    ],
    ["two tables of one name", either(table(entry(1)), table(entry(2))), undefined, "2 is used"],
    [
      "two pointers",
      table(entry(1), "a") + table(entry(2), "b"),
      either(".of_match = a,", ".of_match = b,"),
      "2 is used",
    ],
  ])("gets a warning for %s, with instances only", (_, tables, match, taken) => {
    expect(warnings(tables, match)).toEqual([
      expect.stringMatching(`^driver-data-conditional drivers/dev.c.*"acme,dev".*${taken}`),
    ]);
    expect(warnings(tables, match, false)).toEqual([]);
  });

  test.each([
    ["another device's entry", table(either(entry(1, "other"), "") + entry(2))],
    ["an entry with no data", table(either('{ .compatible = "acme,dev" },', ""))],
    ["a condition that is known", table(either(entry(1), entry(2), "0"))],
    ["the only table", either(table(entry(1)), "")],
    ["tables that agree", either(table(entry(1)), table(entry(1)))],
  ])("gets none for %s", (_, tables) => {
    expect(warnings(tables)).toEqual([]);
  });
});
