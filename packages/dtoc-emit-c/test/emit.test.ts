import { join } from "node:path";
import { emitC } from "@ub/dtoc-emit-c";
import type { Model, TypeOverride } from "@ub/dtoc-model";
import { needs, runOk, scratchFolder } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { modelOf, writeProgram } from "./fixture";

const DEV = 'compatible = "acme,dev";';
const BUS = 'compatible = "acme,bus";';

/** Compiles and runs a model's C, and returns the conditions that do not hold in it. */
function falseConditions(model: Model, conditions: readonly string[], functions = ""): string[] {
  const checks = conditions.map((condition, i) => `if (!(${condition})) printf("${i} ");`);
  const main = `#include <stdio.h>\n#include <string.h>\n${functions}\nint main(void) {\n${checks.join("\n")}\n}\n`;
  const folder = scratchFolder();
  runOk("gcc", [...writeProgram(folder, model, main), "-o", join(folder, "main")]);
  const failed = runOk(join(folder, "main"), []).stdout.match(/\d+/g) ?? [];
  return failed.map((i) => conditions[Number(i)]!);
}

test("the files depend on whether the model instantiates", () => {
  const names = (instantiate: boolean) =>
    emitC(modelOf("", { instantiate })).map(({ name }) => name);
  expect(names(false)).toEqual(["dt-structs-gen.h", "dt-decl.h", "dt-plat.c"]);
  expect(names(true)).toEqual(["dt-structs-gen.h", "dt-decl.h", "dt-device.c", "dt-uclass.c"]);
});

test("the layout is U-Boot's, and the comments give each device's path, index and driver", () => {
  const [structs, , plat] = emitC(
    modelOf(`b: bus { ${BUS} #clock-cells = <1>;
      a@1 { ${DEV} a-rather-long-name-for-a-flag; clocks = <&b 7>; v = <1 2 3 4 5 6 7 8 9>; };
    };`),
  );
  expect(structs!.content).toContain(`struct dtd_acme_dev {
	bool		a_rather_long_name_for_a_flag;
	struct phandle_1_arg clocks[1];
	fdt32_t		v[9];
};`);
  expect(plat!.content).toMatch(/ \* +0 +a_at_1 +acme_dev\n \* +1 +bus +acme_bus\n/);
  expect(plat!.content).toContain(`/*
 * Node /bus/a@1 index 0
 * driver acme_dev, parent bus
 */
static struct dtd_acme_dev dtv_a_at_1 = {
	.a_rather_long_name_for_a_flag = true,
	.clocks			= {
			{1, {7}},},
	.v			= {0x1, 0x2, 0x3, 0x4, 0x5, 0x6, 0x7, 0x8,
		0x9},
};
U_BOOT_DRVINFO(a_at_1) = {
	.name		= "acme_dev",
	.plat		= &dtv_a_at_1,
	.plat_size	= sizeof(dtv_a_at_1),
	.parent_idx	= 1,
};`);
});

describe("compiled and run", () => {
  test("every type keeps its extreme values", (context) => {
    needs(context, "gcc");
    const types = ["u8", "u16", "u32", "u64", "s8", "s16", "s32", "s64"] as const;
    const members = types.map((type): TypeOverride => ({ property: type, type }));
    const properties = types.map((type) => {
      const bits = type.slice(1);
      return `${type} = /bits/ ${bits} <(1 << (${bits} - 1)) (-1)>;`;
    });
    const model = modelOf(`a { ${DEV} ${properties.join(" ")} };`, {
      types: { version: 1, members },
    });
    const conditions = [
      "dtv_a.u8[0] == 128 && dtv_a.u8[1] == 255 && dtv_a.u16[1] == 65535",
      "dtv_a.u32[1] == 0xffffffff && dtv_a.u64[0] == 1ull << 63 && dtv_a.u64[1] == ~0ull",
      "dtv_a.s8[0] == -128 && dtv_a.s16[0] == -32768 && dtv_a.s32[0] == -2147483647 - 1",
      "dtv_a.s64[0] < -0x7fffffffffffffffll && dtv_a.s64[1] == -1 && dtv_a.s32[1] < 0",
    ];
    expect(falseConditions(model, conditions)).toEqual([]);
  });

  test("a negative 64-bit number keeps its sign at every magnitude", (context) => {
    needs(context, "gcc");
    const shifts = Array.from({ length: 63 }, (_, shift) => shift);
    const numbers = shifts.map((shift) => `(-(1 << ${shift}))`).join(" ");
    const model = modelOf(`a { ${DEV} v = /bits/ 64 <${numbers}>; };`, {
      types: { version: 1, members: [{ property: "v", type: "s64" }] },
    });
    const conditions = shifts.map((shift) => `dtv_a.v[${shift}] == -(1ll << ${shift})`);
    expect(falseConditions(model, conditions)).toEqual([]);
  });

  test("strings keep their bytes", (context) => {
    needs(context, "gcc");
    const strings = String.raw`s = "\"\\ */", "???/??=", "é1\n", "";`;
    const model = modelOf(`a { ${DEV} ${strings} };`, {
      types: { version: 1, members: [{ property: "s", type: "string" }] },
    });
    const conditions = [
      String.raw`!strcmp(dtv_a.s[0], "\x22\x5c */")`,
      String.raw`!strcmp(dtv_a.s[1], "\x3f\x3f\x3f/\x3f\x3f=")`,
      String.raw`!strcmp(dtv_a.s[2], "\xc3\xa9" "1\n") && !*dtv_a.s[3]`,
    ];
    expect(falseConditions(model, conditions)).toEqual([]);
  });

  test("bound devices have their parents, phandles and other struct names", (context) => {
    needs(context, "gcc");
    const model = modelOf(
      `g: g { ${BUS} #gpio-cells = <1>; a { compatible = "acme,v2", "acme,dev"; gpios = <0>, <&g 0xffffffff>; }; };`,
      { compatDefines: true },
    );
    const conditions = [
      "drvinfo_a.parent_idx == 1 && drvinfo_g.parent_idx == -1",
      "drvinfo_a.plat == &dtv_a && drvinfo_a.plat_size == sizeof(struct dtd_acme_v2)",
      "dtv_a.gpios[0].idx == ~0u && dtv_a.gpios[1].idx == 1 && dtv_a.gpios[1].arg[0] == -1",
    ];
    expect(falseConditions(model, conditions)).toEqual([]);
  });

  test("instances have their storage, and every list is whole in both directions", (context) => {
    needs(context, "gcc");
    const model = modelOf(
      `aliases { pmic4 = &u; }; bus { ${BUS} b { ${DEV} }; a { ${DEV} }; }; u: u { compatible = "acme,uart"; v = <3>; };`,
      { instantiate: true },
    );
    const ring = `#define RING(...) ring((struct list_head *[]){ __VA_ARGS__, NULL })
      static int ring(struct list_head **nodes) {
        for (int i = 0; nodes[i]; i++) {
          struct list_head *next = nodes[i + 1] ? nodes[i + 1] : nodes[0];
          if (nodes[i]->next != next || next->prev != nodes[i]) return 0;
        }
        return 1;
      }`;
    const conditions = [
      "RING(&uclass_head, &uclass_i2c.sibling_node, &uclass_pmic.sibling_node, &uclass_root.sibling_node)",
      "RING(&uclass_pmic.dev_head, &udevice_a.uclass_node, &udevice_b.uclass_node, &udevice_u.uclass_node)",
      "RING(&udevice_root.child_head, &udevice_bus.sibling_node, &udevice_u.sibling_node)",
      "RING(&udevice_bus.child_head, &udevice_a.sibling_node, &udevice_b.sibling_node)",
      "RING(&udevice_a.child_head) && RING(&uclass_root.dev_head, &udevice_root.uclass_node)",
      "udevice_a.parent == &udevice_bus && !udevice_bus.parent && udevice_a.driver == &driver_acme_dev",
      "udevice_u.seq_ == 4 && udevice_b.seq_ == 5 && udevice_a.seq_ == 6",
      "udevice_u.driver_data == 42 && ((struct uart_plat *)udevice_u.plat_)->dtplat.v == 3",
      "udevice_bus.priv_ == _acme_bus_priv_bus && sizeof(_acme_bus_priv_bus) == 24",
      "udevice_a.parent_plat_ == _acme_dev_parent_plat_a && sizeof(_acme_dev_parent_plat_a) == 3",
      "udevice_a.parent_priv_ == _acme_dev_parent_priv_a && sizeof(_acme_dev_parent_priv_a) == 5",
      "udevice_a.uclass_priv_ == _acme_dev_uc_priv_a && sizeof(_acme_dev_uc_priv_a) == 9",
      "udevice_a.uclass_plat_ == _acme_dev_ucplat_a && sizeof(_acme_dev_ucplat_a) == 11",
      "uclass_i2c.priv_ == _i2c_priv_ && sizeof(_i2c_priv_) == 7 && uclass_i2c.uc_drv == &uclass_driver_i2c",
    ];
    expect(falseConditions(model, conditions, ring)).toEqual([]);
  });
});
