import type { Declarations } from "./declarations";
import type { DataSize } from "./driver-index";

/** The structs whose size a file's drivers and uclasses take. */
export function sizedStructs({ drivers = [], uclasses = [] }: Declarations): Set<string> {
  const sizes = drivers.map(({ plat }) => plat);
  for (const { perDevicePriv, perDevicePlat } of uclasses) sizes.push(perDevicePriv, perDevicePlat);
  for (const { priv, perChildPriv, perChildPlat } of [...drivers, ...uclasses]) {
    sizes.push(priv, perChildPriv, perChildPlat);
  }
  return structsOf(sizes);
}

export function structsOf(sizes: readonly (DataSize | undefined)[]): Set<string> {
  const names = new Set<string>();
  for (const size of sizes) if (size && "struct" in size) names.add(size.struct);
  return names;
}
