import { join } from "node:path";
import { buildDriverIndex, type DriverIndex } from "@ub/driver-scan";
import { emitC } from "@ub/dtoc-emit-c";
import { type BuildModelOptions, buildModel, type Model } from "@ub/dtoc-model";
import { compileSource } from "@ub/fdt";
import { projectRoot, writeFiles } from "@ub/testing";

/** The example's stand-in for driver model's headers. */
const INCLUDE = join(projectRoot, "examples/board/u-boot/include");

const SIZES_H = `#pragma once
#include <dt-structs.h>
struct bus_priv { char bytes[24]; };
struct chip { char bytes[3]; };
`;
const PLAT_H = `#pragma once
#include <dt-structs.h>
struct uart_plat { struct dtd_acme_uart dtplat; int more; };
`;
const DRIVERS_C = `#include <dm.h>
#include <sizes.h>
static const struct udevice_id ids[] = { { .compatible = "acme,uart", .data = 40 + 2 }, { } };
U_BOOT_DRIVER(root_driver) = { .id = UCLASS_ROOT };
U_BOOT_DRIVER(acme_dev) = { .id = UCLASS_PMIC, .of_match = ids };
U_BOOT_DRIVER(acme_bus) = {
	.id = UCLASS_I2C,
	.of_match = ids,
	.priv_auto = sizeof(struct bus_priv),
	.per_child_auto = 5,
	.per_child_plat_auto = sizeof(struct chip),
	DM_HEADER(<sizes.h>)
};
UCLASS_DRIVER(root) = { .id = UCLASS_ROOT };
UCLASS_DRIVER(i2c) = { .id = UCLASS_I2C, .priv_auto = 7 };
UCLASS_DRIVER(pmic) = { .id = UCLASS_PMIC, .per_device_auto = 9, .per_device_plat_auto = 11 };
#ifdef WITH_UART
#include <plat.h>
U_BOOT_DRIVER(acme_uart) = { .id = UCLASS_PMIC, .of_match = ids, .plat_auto = sizeof(struct uart_plat) };
#endif
`;
const SOURCES = {
  "include/sizes.h": SIZES_H,
  "include/plat.h": PLAT_H,
  "drivers/acme.c": DRIVERS_C,
};

export const index: DriverIndex = buildDriverIndex(
  Object.entries(SOURCES).map(([path, content]) => ({ path, content })),
);

export function modelOf(body: string, options?: BuildModelOptions): Model {
  const { tree } = compileSource(
    `/dts-v1/; / { #address-cells = <1>; #size-cells = <1>; ${body} };`,
  );
  return buildModel(tree, index, options).model;
}

/**
 * Writes a model's C, and `all.c` that includes it and ends with `tail`. Returns gcc's arguments.
 */
export function writeProgram(folder: string, model: Model, tail = ""): string[] {
  const files = emitC(model);
  const includes = files
    .filter(({ name }) => name.endsWith(".c"))
    .map(({ name }) => `#include "${name}"\n`);
  writeFiles(folder, {
    ...SOURCES,
    ...Object.fromEntries(files.map(({ name, content }) => [name, content])),
    "all.c": `${includes.join("")}#include "drivers/acme.c"\n${tail}`,
  });
  const hasUart = model.structs.some(({ name }) => name === "acme_uart");
  const folders = [INCLUDE, folder, join(folder, "include")].map((path) => `-I${path}`);
  return [
    "-std=gnu11",
    "-Wall",
    "-Werror",
    ...folders,
    ...(hasUart ? ["-DWITH_UART"] : []),
    join(folder, "all.c"),
  ];
}
