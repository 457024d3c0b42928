import type { Model } from "@ub/dtoc-model";
import { banner, joinLines } from "../c-text";

/** `dt-decl.h` */
export function emitDecl({ devices, uclasses, instantiate }: Model): string {
  const drivers = devices.map((device) => device.driver);
  const deviceNames = devices.map((device) => device.name);
  const uclassNames = uclasses.map((uclass) => uclass.name);
  return joinLines([
    ...banner("Declarations that let code refer to drivers, devices and uclasses by name."),
    "#include <dm/device-internal.h>",
    "#include <dm/uclass-internal.h>",
    ...externs("U_BOOT_DRIVER", "DM_DRIVER_REF", drivers),
    ...(instantiate ? externs("DM_DEVICE_INST", "DM_DEVICE_REF", deviceNames) : []),
    ...externs("UCLASS_DRIVER", "DM_UCLASS_DRIVER_REF", uclassNames),
    ...(instantiate ? externs("DM_UCLASS_INST", "DM_UCLASS_REF", uclassNames) : []),
  ]);
}

function externs(macro: string, user: string, names: readonly string[]): string[] {
  return ["", `/* For ${user}() */`, ...names.map((name) => `extern ${macro}(${name});`)];
}
