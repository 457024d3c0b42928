import type { DeviceUclass, Model } from "@ub/dtoc-model";
import { banner, comment, driverModelIncludes, joinLines } from "../c-text";
import { uclassDevices } from "../device-lists";
import { type Links, linkList, linksInitializer } from "../lists";
import { storageVariable } from "../storage";

/** `dt-uclass.c` */
export function emitUclass(model: Model): string {
  const { head, links } = linkList(
    "&uclass_head",
    model.uclasses,
    ({ name }) => `&DM_UCLASS_REF(${name})->sibling_node`,
  );
  return joinLines([
    ...banner("Each uclass that has devices, with its private data."),
    "",
    ...driverModelIncludes(model),
    "",
    ...sequenceTable(model),
    "",
    "struct list_head uclass_head = {",
    `\t.prev = ${head.prev},`,
    `\t.next = ${head.next},`,
    "};",
    "",
    ...model.uclasses.map((uclass) => joinLines(uclassInstance(model, uclass, links.get(uclass)!))),
  ]);
}

function sequenceTable({ devices, uclasses }: Model): string[] {
  const rows = uclasses.flatMap((uclass) => [
    "",
    `${uclass.name} (${uclass.uclassId})`,
    ...uclass.devices
      .map((index) => devices[index]!)
      .sort((a, b) => a.seq! - b.seq!)
      .map(({ seq, path }) => `${String(seq).padStart(5)}  ${path}`),
  ]);
  return comment(["The devices of each uclass, by sequence number:", ...rows]);
}

function uclassInstance(model: Model, uclass: DeviceUclass, siblings: Links): string[] {
  const { name, priv } = uclass;
  return [
    ...storageVariable(priv),
    `DM_UCLASS_INST(${name}) = {`,
    ...(priv ? [`\t.priv_\t\t= ${priv.variable},`] : []),
    `\t.uc_drv\t\t= DM_UCLASS_DRIVER_REF(${name}),`,
    ...linksInitializer("sibling_node", siblings),
    ...linksInitializer("dev_head", uclassDevices(model, uclass).head),
    "};",
  ];
}
