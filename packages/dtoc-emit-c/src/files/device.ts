import type { Device, Instance, Model } from "@ub/dtoc-model";
import { banner, driverModelIncludes, includeLines, joinLines } from "../c-text";
import { deviceComment, indexTable } from "../device-comments";
import { childDevices, deviceRef, uclassDevices } from "../device-lists";
import { type Links, linksInitializer } from "../lists";
import { IN_PRIV_DATA, storageVariable } from "../storage";
import { memberInitializers, valuesVariable } from "../values";

/** `dt-device.c` */
export function emitDevice(model: Model): string {
  const listMembers = linkDevices(model);
  return joinLines([
    ...banner("Each device, already bound, with its values and private data."),
    ...driverModelIncludes(model),
    "",
    ...indexTable(model),
    ...model.devices.map((device) => {
      const instance = device.instance!;
      const data = dataVariables(device, instance);
      return joinLines([
        ...deviceComment(model, device),
        ...(instance.plat ? [] : valuesVariable(device)),
        "",
        ...(data.length > 0 ? [...data, ""] : []),
        `DM_DEVICE_INST(${device.name}) = {`,
        ...pointerMembers(model, device, instance),
        ...listMembers(device),
        `\t.seq_ = ${device.seq},`,
        "};",
      ]);
    }),
  ]);
}

function dataVariables(device: Device, instance: Instance): string[] {
  const { priv, parentPlat, parentPriv, uclassPlat, uclassPriv, includes } = instance;
  return [
    ...platVariable(device, instance),
    ...[priv, parentPlat, parentPriv, uclassPlat, uclassPriv].flatMap(storageVariable),
    ...includeLines(includes),
  ];
}

function platVariable(device: Device, { plat }: Instance): string[] {
  if (!plat) return [];
  return [
    ...includeLines(plat.includes),
    `struct ${plat.struct} ${IN_PRIV_DATA}`,
    `\t${plat.variable} = {`,
    "\t.dtplat = {",
    ...memberInitializers(device, "\t\t"),
    "\t},",
    "};",
  ];
}

function pointerMembers(model: Model, device: Device, instance: Instance): string[] {
  const members = [
    [".driver\t\t", `DM_DRIVER_REF(${device.driver})`],
    [".name\t\t", `"${device.driver}"`],
    [".plat_\t\t", `&${instance.plat?.variable ?? `dtv_${device.name}`}`],
    [".parent_plat_\t", instance.parentPlat?.variable],
    [".uclass_plat_\t", instance.uclassPlat?.variable],
    [".driver_data\t", instance.driverData],
    [".parent\t\t", instance.parent === undefined ? undefined : deviceRef(model, instance.parent)],
    [".priv_\t\t", instance.priv?.variable],
    [".uclass\t\t", `DM_UCLASS_REF(${device.uclass})`],
    [".uclass_priv_ ", instance.uclassPriv?.variable],
    [".parent_priv_\t", instance.parentPriv?.variable],
  ];
  return members.flatMap(([member, value]) =>
    value === undefined ? [] : `\t${member}= ${value},`,
  );
}

/** Links every list once, and returns the way to print a device's part in them. */
function linkDevices(model: Model): (device: Device) => string[] {
  const families = model.devices.map((device) => childDevices(model, device));
  const inFamily = new Map<number, Links>(families.flatMap(({ links }) => [...links]));
  const inUclass = new Map(
    model.uclasses.flatMap((uclass) => [...uclassDevices(model, uclass).links]),
  );
  return ({ index }) => {
    const siblings = inFamily.get(index);
    return [
      ...linksInitializer("uclass_node", inUclass.get(index)!),
      ...linksInitializer("child_head", families[index]!.head),
      ...(siblings ? linksInitializer("sibling_node", siblings) : []),
    ];
  };
}
