import type { Device, DeviceUclass, Model } from "@ub/dtoc-model";
import { type List, linkList } from "./lists";

/** The list of a uclass's devices, by their indexes. */
export function uclassDevices(model: Model, { name, devices }: DeviceUclass): List<number> {
  const head = `&DM_UCLASS_REF(${name})->dev_head`;
  return linkList(head, devices, (index) => `&${deviceRef(model, index)}->uclass_node`);
}

/** The list of a device's children, by their indexes. */
export function childDevices(model: Model, { index, children }: Device): List<number> {
  const head = `&${deviceRef(model, index)}->child_head`;
  return linkList(head, children, (child) => `&${deviceRef(model, child)}->sibling_node`);
}

export function deviceRef({ devices }: Model, index: number): string {
  return `DM_DEVICE_REF(${devices[index]!.name})`;
}
