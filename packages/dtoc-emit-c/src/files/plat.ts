import type { Device, Model } from "@ub/dtoc-model";
import { banner, driverModelIncludes, joinLines } from "../c-text";
import { deviceComment, indexTable } from "../device-comments";
import { valuesVariable } from "../values";

/** `dt-plat.c` */
export function emitPlat(model: Model): string {
  return joinLines([
    ...banner("The values of each device, and the record that driver model binds it from."),
    "/* With of-platdata, only this file may use U_BOOT_DRVINFO() */",
    "#define DT_PLAT_C",
    "",
    ...driverModelIncludes(model),
    "",
    ...indexTable(model),
    ...model.devices.map((device) =>
      joinLines([
        ...deviceComment(model, device),
        ...valuesVariable(device),
        ...driverInfo(device),
      ]),
    ),
  ]);
}

function driverInfo({ name, driver, parent = -1 }: Device): string[] {
  return [
    `U_BOOT_DRVINFO(${name}) = {`,
    `\t.name\t\t= "${driver}",`,
    `\t.plat\t\t= &dtv_${name},`,
    `\t.plat_size\t= sizeof(dtv_${name}),`,
    `\t.parent_idx\t= ${parent},`,
    "};",
  ];
}
