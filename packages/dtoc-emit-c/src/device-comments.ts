import type { Device, Model } from "@ub/dtoc-model";
import { comment } from "./c-text";

const NAME_WIDTH = 20;

/** The table of all the devices, for reading the indexes in parents and phandles. */
export function indexTable({ devices }: Model): string[] {
  if (devices.length === 0) return [];
  const row = (index: string, name: string, driver: string) =>
    `${index.padStart(5)}  ${name.padEnd(NAME_WIDTH)} ${driver}`;
  const rows = devices.map(({ index, name, driver }) => row(String(index), name, driver));
  const title = "The devices, in the order that the linker gives them:";
  return [...comment([title, "", row("index", "device", "driver"), ...rows]), ""];
}

export function deviceComment({ devices }: Model, device: Device): string[] {
  const parent = device.parent === undefined ? "none" : devices[device.parent]!.name;
  return comment([
    `Node ${device.path} index ${device.index}`,
    `driver ${device.driver}, parent ${parent}`,
  ]);
}
