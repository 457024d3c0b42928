import { checkPhase } from "@ub/boot-phase";
import { refusal } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { driver, found, minding, node, phaseOf, TAG } from "./made-up-board";

describe("driver model", () => {
  const user = (rest: string) =>
    node("s", rest.startsWith("power") ? "power_domain" : "clk") +
    node("u", "user", `${TAG} ${rest}`);

  test.each([
    ["power-domains = <&s>;", "", ["error /s"]],
    ["power-domains = <&s>;", "-SPL_POWER_DOMAIN", []],
    ["power-domains = <&s>;", 'OF_SPL_REMOVE_PROPS="dmas power-domains"', []],
    ['power-domains = <&s>; status = "disabled";', "", []],
    ["assigned-clocks = <&s>; assigned-clock-rates = <5>;", "", ["error /s"]],
    ["assigned-clocks = <&s>; assigned-clock-rates = <0>;", "", []],
    ["assigned-clock-parents = <&s>;", "", ["warning /s"]],
    ["power-domains = <&s>;", "SPL_OF_PLATDATA", []],
    ["power-domains = <&s>;", "-SPL_OF_CONTROL", []],
  ])("%s with %j", (rest, options, wanted) => {
    expect(found({ nodes: user(rest), options })).toEqual(wanted);
  });

  test("a driver can opt out of its power domain, and an old release has none", () => {
    const nodes = user("power-domains = <&s>;");
    const optOut = driver("user", "MISC", ".flags = DM_FLAG_DEFAULT_PD_CTRL_OFF");
    expect(found({ nodes, files: { "drivers/user.c": optOut } })).toEqual([]);
    expect(found({ nodes, files: { "drivers/core/device.c": "int device_probe;" } })).toEqual([]);
  });

  test("a driver that is bound by name counts, also from a file that several drivers share", () => {
    const shared = `
static int inner_probe(struct udevice *dev)\n{\nreturn clk_get_by_index(dev, 0, &clk);\n}
U_BOOT_DRIVER(inner) = { .name = "inner", .id = UCLASS_MISC, .probe = inner_probe };
int shared_bind(struct udevice *dev)\n{\nreturn device_bind_driver(dev, "inner", "x", NULL);\n}\n`;
    const board = (members: string) => ({
      nodes: user("clocks = <&s>;"),
      files: { "drivers/more.c": shared, "drivers/user.c": driver("user", "MISC", members) },
    });
    expect(found(board(".bind = shared_bind"))).toEqual(["warning /s"]);
    expect(found(board(""))).toEqual([]);
  });

  test("a SPI bus needs its own flash chip, though another bus has one", () => {
    const bus = (name: string, tag: string, rest: string) =>
      node(name, "spi", tag + node(`${name}_flash`, "spi_flash", rest));
    const board = (tag: string, rest = "") => ({ nodes: bus("a", TAG, TAG) + bus("b", tag, rest) });
    expect(found(board(TAG))).toEqual(["warning /b/b_flash"]);
    expect(found(board(""))).toEqual([]);
    expect(found(board(TAG, 'status = "disabled";'))).toEqual([]);
    expect(found({ ...board(TAG), options: "-SPL_T_SPI_FLASH" })).toEqual([]);
  });

  test("a supply whose name is put together at run time may be any, also a numbered one", () => {
    const nodes = node("r", "regulator") + node("u", "user", `${TAG} vdd-supply-2 = <&r>;`);
    const probe = "device_get_supply_regulator(dev, name, &supply);";
    expect(found({ nodes, probe })).toEqual(["warning /r"]);
  });

  test("a problem has the consumer, the property, the line, the path, the effect and the fix", () => {
    expect(checkPhase(phaseOf({ nodes: user("power-domains = <&s>;") }))).toEqual([
      {
        code: "node-missing",
        severity: "error",
        place: { file: "board.dts", line: 4, node: "/u", property: "power-domains" },
        message:
          "it needs /s, which is not in SPL, so it is not powered, and its probe fails or hangs",
        fix: "add bootph-pre-ram to /s",
        phase: "spl",
        effect: "it is not powered, and its probe fails or hangs",
        gaps: [{ severity: "error", consumer: "/u", property: "power-domains", missing: "/s" }],
        remedy: { tag: ["/s"], enable: [], options: [] },
      },
    ]);
  });

  test("each phase goes by its own tag, and one that the board lacks is refused", () => {
    const nodes =
      node("s", "power_domain", TAG) + node("u", "user", "bootph-all; power-domains = <&s>;");
    expect(found({ nodes })).toEqual([]);
    expect(checkPhase(phaseOf({ nodes, phase: "tpl" }))[0].fix).toBe("add bootph-pre-sram to /s");
    expect(refusal(() => phaseOf({ nodes, phase: "tpl", options: "-TPL SPL" }))).toMatchObject([
      { code: "no-such-phase", fix: "ask for a phase that it has: spl" },
    ]);
  });
});

describe("a supplier that is in the phase", () => {
  const nodes = (rest = "") =>
    node("s", "power_domain", TAG + rest) + node("u", "user", `${TAG} power-domains = <&s>;`);
  const first = (board) =>
    checkPhase(phaseOf({ nodes: nodes(), options: "-SPL_T_POWER_DOMAIN", ...board }))[0];

  test("needs its driver, whose option is named", () => {
    expect(first({})).toMatchObject({
      code: "supplier-not-built",
      severity: "error",
      fix: "set CONFIG_SPL_T_POWER_DOMAIN",
    });
  });

  test("an option that Kconfig lacks is marked, and an #if adds its own", () => {
    expect(first({ files: { "drivers/Kconfig": "config SPL_OTHER\n" } }).fix).toContain(
      "add it to Kconfig",
    );
    const under = (condition: string) => ({
      "drivers/power_domain.c": `#if ${condition}\n${driver("power_domain", "POWER_DOMAIN")}#endif\n`,
    });
    expect(first({ files: under("CONFIG_IS_ENABLED(MORE)") }).remedy.options).toEqual([
      "CONFIG_SPL_T_POWER_DOMAIN",
      "CONFIG_SPL_MORE",
    ]);
    expect(first({ files: under("!defined(CONFIG_XPL_BUILD)") }).fix).toContain(
      "at drivers/power_domain.c:1 keeps out",
    );
  });

  test("of two drivers for it, the one that an option builds is named", () => {
    const rival = `#ifndef CONFIG_XPL_BUILD\n${driver("a_rival", "POWER_DOMAIN").replace("t,a_rival", "t,power_domain")}#endif\n`;
    expect(first({ files: { "drivers/more.c": rival } }).remedy.options).toEqual([
      "CONFIG_SPL_T_POWER_DOMAIN",
    ]);
  });

  test("needs to be enabled", () => {
    expect(first({ nodes: nodes('status = "disabled";'), options: "" })).toMatchObject({
      code: "supplier-disabled",
      remedy: { enable: ["/s"] },
    });
  });

  test("needs the driver of its bus", () => {
    const board =
      node("bus", "simple_bus", node("s", "power_domain", TAG)) +
      node("u", "user", `${TAG} power-domains = <&s>;`);
    expect(found({ nodes: board })).toEqual([]);
    expect(first({ nodes: board, options: "-SPL_T_SIMPLE_BUS" }).message).toContain(
      "the driver simple_bus for /bus",
    );
  });

  test("is passed over if no driver in the source matches it", () => {
    expect(found({ nodes: nodes().replace("t,power_domain", "t,unknown") })).toEqual([]);
  });
});

describe("pins", () => {
  const states = (tag: string) =>
    `pull: pull { }; one: one { ${tag} rockchip,pins = <0 1 2 &pull>; }; two: two { ${tag} pins { }; };`;
  const user = (label: string, rest: string) =>
    node(label, "user", `${TAG} pinctrl-names = "sleep", "default"; pinctrl-1 = <${rest}>;`);

  test("the states of one device, their children and their settings are one problem", () => {
    const nodes = node("p", "pinctrl", TAG + states("")) + user("u", "&one &two");
    expect(found({ nodes })).toEqual(["warning /p/one /p/pull /p/two /p/two/pins"]);
    expect(checkPhase(phaseOf({ nodes }))[0].code).toBe("pins-missing");
    expect(found({ nodes, options: "-SPL_PINCONFIG" })).toEqual([]);
    expect(found({ nodes: nodes.replace('"default"', '"idle"') })).toEqual([]);
  });

  test("a controller that is left out is one cause for all its users", () => {
    const [problem, ...rest] = checkPhase(
      phaseOf({ nodes: node("p", "pinctrl", states("")) + user("u", "&one") + user("v", "&two") }),
    );
    expect(rest).toEqual([]);
    expect(problem.message).toContain("also affected: /v");
  });

  test("without the full subsystem, a driver that reads the list itself needs its states", () => {
    const nodes =
      node("p", "pinctrl", TAG + states("")) + node("u", "user", `${TAG} pinctrl-0 = <&two>;`);
    const reading = `char *list = "pinctrl-0";\n${driver("pinctrl", "PINCTRL")}`;
    const board = { nodes, options: "-SPL_PINCONFIG" };
    expect(found(board)).toEqual([]);
    expect(found({ ...board, files: { "drivers/pinctrl.c": reading } })).toEqual([
      "warning /p/two /p/two/pins",
    ]);
  });

  test("a tagged state needs its settings, also with no user", () => {
    expect(found({ nodes: node("p", "pinctrl", states(TAG)) })).toEqual(["warning /p/pull"]);
  });
});

describe("the boot code", () => {
  const halting = (call: string) => `if (${call})\npanic("no");`;
  const i2c = `aliases { i2c3 = &b; };${node("a", "i2c", TAG)}${node("b", "i2c")}`;

  test.each([
    [halting("uclass_first_device_err(UCLASS_GPIO, &dev)"), node("g", "gpio"), ["error /g"]],
    [
      "uclass_find_first_device(UCLASS_GPIO, &dev); if (!dev) hang();",
      node("g", "gpio"),
      ["error /g"],
    ],
    ["gpio_request(12, NULL);", node("g", "gpio"), ["warning /g"]],
    ["gpio_request(12, NULL);", node("g", "gpio") + node("h", "gpio", TAG), []],
    ["gpio_request(12, NULL);", node("g", "gpio", 'status = "disabled";'), []],
    [halting("i2c_get_chip_for_busnum(3, 0x50, 1, &dev)"), i2c, ["error /b"]],
    [halting("uclass_get_device(UCLASS_I2C, 1, &dev)"), i2c, ["error /b"]],
    [halting("uclass_get_device(UCLASS_I2C, 0, &dev)"), i2c, []],
    [halting('uclass_get_device_by_name(UCLASS_I2C, "b", &dev)'), i2c, ["error /b"]],
    [halting("uclass_get_device_by_name(UCLASS_I2C, unknown, &dev)"), node("b", "i2c"), []],
    [
      halting("uclass_get_device_by_driver(UCLASS_PMIC, DM_DRIVER_GET(pmic), &dev)"),
      node("p", "pmic"),
      ["error /p"],
    ],
    ["syscon_get_first_range(SYSCON_DATA);", node("s", "syscon"), ["warning /s"]],
    ["syscon_get_first_range(OTHER_DATA);", node("s", "syscon"), []],
    [
      'regulator_get_by_platname("vdd", &dev);',
      node("r", "regulator", 'regulator-name = "vdd";'),
      ["warning /r"],
    ],
    ["dma_memcpy(to, from, 1);", node("d", "dma"), ["warning /d"]],
    ['ofnode_path("/data");', "data { };", ["warning /data"]],
    [
      'ofnode_first_subnode(ofnode_path("/cpus"));',
      `cpus { map { }; ${node("c", "cpu", TAG)} };`,
      [],
    ],
    ['fdt_path_offset(gd->fdt_blob, "/data");', "data { };", ["warning /data"]],
    ['fdt_path_offset(next_tree, "/data");', "data { };", []],
    [
      'ofnode_by_compatible(ofnode_null(), "t,data");',
      'data { compatible = "t,data"; };',
      ["warning /data"],
    ],
    [
      'gpio_request_by_name_nodev(np, "t,id-gpios", 0, &g, 0);',
      `${node("g", "gpio")} config { t,id-gpios = <&g 1>; };`,
      ["warning /g"],
    ],
    [halting("fdtdec_setup_mem_size_base()"), "memory@0 { };", ["error /memory@0"]],
    ["fdtdec_setup_memory_banksize();", "memory@0 { };", ["warning /memory@0"]],
    [halting("fdtdec_decode_ram_size(blob, NULL)"), "memory@0 { };", ["error /memory@0"]],
    ["", "memory@0 { };", []],
    [
      "list[0] = BOOT_DEVICE_MMC2;",
      `aliases { mmc1 = &b; };${node("a", "mmc", TAG)}${node("b", "mmc")}`,
      ["warning /b"],
    ],
    ["list[0] = BOOT_DEVICE_MMC2;", node("a", "mmc", TAG) + node("b", "mmc", "cap-sdio-irq;"), []],
    ["", node("t", "timer"), ["warning /t"]],
    ["", node("a", "ram", TAG) + node("b", "ram"), ["warning /b"]],
  ])("%s", (boot, nodes, wanted) => {
    expect(found({ boot, nodes })).toEqual(wanted);
  });

  test("a search finds a tagged node whose driver is not built", () => {
    const [problem] = checkPhase(
      phaseOf({
        boot: "gpio_request(1, NULL);",
        nodes: node("g", "gpio", TAG),
        options: "-SPL_T_GPIO",
      }),
    );
    expect(problem).toMatchObject({
      place: { file: "arch/start.c", line: 4 },
      fix: "set CONFIG_SPL_T_GPIO",
    });
  });

  test("the board's function replaces a weak one, and event spies run", () => {
    const board = { boot: "gpio_request(1, NULL);", nodes: node("g", "gpio") + node("p", "pmic") };
    const own = `\nvoid board_init_f(ulong d)\n{\n}\nstatic int spy(void)\n{\nreturn pmic_get("p", &dev);\n}\nEVENT_SPY_SIMPLE(EVT, spy);\n`;
    expect(found({ ...board, files: { "board/board.c": own } })).toEqual(["warning /p"]);
  });

  test("a device that is declared in C needs no node", () => {
    const files = { "board/board.c": '\nU_BOOT_DRVINFO(bank) = { .name = "gpio" };\n' };
    expect(found({ boot: "gpio_request(1, NULL);", nodes: node("g", "gpio"), files })).toEqual([]);
  });
});

describe("notes", () => {
  const notes = (nodes: string, options = "") =>
    checkPhase(phaseOf({ nodes, options })).map(
      ({ severity, message }) => `${severity} ${message}`,
    );

  test("a driver whose nodes are all out gets one", () => {
    expect(notes(node("a", "i2c") + node("b", "i2c"))).toEqual([
      "note SPL builds the driver i2c and has no device for it: /a and /b are not in SPL",
    ]);
    expect(notes(node("bus", "i2c", node("p", "pmic", TAG)), "-SPL_T_I2C")[0]).toContain(
      "does not build the driver i2c for /bus",
    );
  });

  test("not if it has a device, has no enabled node, or is part of another problem", () => {
    expect(notes(node("a", "i2c") + node("b", "i2c", TAG))).toEqual([]);
    expect(notes(node("a", "i2c", 'status = "disabled";'))).toEqual([]);
    expect(
      notes(node("s", "power_domain") + node("u", "user", `${TAG} power-domains = <&s>;`)),
    ).toHaveLength(1);
  });
});

describe("with old tags", () => {
  const files = {
    "scripts/Makefile.lib": "fdtgrep_props := -b u-boot,dm-pre-reloc -b u-boot,dm-spl\n",
  };
  const fixes = (nodes: string, options = "") =>
    checkPhase(phaseOf({ nodes, files, options })).map(({ code, fix }) => `${code}: ${fix}`);

  test("a bus needs a tag of its own", () => {
    expect(fixes(node("bus", "simple_bus", node("u", "user", "u-boot,dm-spl;")))).toEqual([
      "node-missing: add u-boot,dm-spl to /bus",
    ]);
    const nodes =
      node("bus", "simple_bus", node("s", "clk")) +
      node("u", "user", "u-boot,dm-spl; clocks = <&s>;");
    const [problem] = checkPhase(
      phaseOf({ nodes, files, probe: minding("clk_get_bulk(dev, &all)") }),
    );
    expect(problem.remedy.tag).toEqual(["/bus/s", "/bus"]);
  });

  test("a new tag does nothing", () => {
    expect(fixes(node("u", "user", TAG))).toEqual(["phase-tag-ignored: add u-boot,dm-spl to it"]);
  });

  test("Rockchip's minimal tree ignores the tag for every phase", () => {
    const nodes =
      node("s", "power_domain", "u-boot,dm-pre-reloc;") +
      node("u", "user", "u-boot,dm-spl; power-domains = <&s>;");
    expect(fixes(nodes)).toEqual([]);
    expect(fixes(nodes, "SPL_DTB_MINIMUM")).toEqual(["node-missing: add u-boot,dm-spl to /s"]);
  });
});
