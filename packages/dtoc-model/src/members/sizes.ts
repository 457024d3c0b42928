import { placeOf } from "@ub/fdt";
import { formatCount } from "@ub/text";
import type { Context, NamedDevice } from "../context";
import type { Member } from "../model";
import { type Column, longest } from "./column";
import { INTEGER_SIZES } from "./plain";

const MAX_DATA_MIB = 16;

/** `plat_size` of `struct driver_info` is an `unsigned short`. */
const MAX_PLAT_SIZE = 0xffff;

/** The size and alignment of each type on a 64-bit target. A phandle is several of its unit. */
const UNITS = { ...INTEGER_SIZES, bool: 1, phandle: 4, string: 8 };

/**
 * Padding gives each device the longest value of any, so a small tree can ask for a vast output.
 * Reports that before any value is decoded, and returns whether to go on.
 */
export function checkDataSize(context: Context, columns: readonly Column[]): boolean {
  let total = 0;
  for (const { property, uses } of columns) {
    const size = longest(uses.map(({ value }) => value));
    total += size * uses.length;
    if (total <= MAX_DATA_MIB * 2 ** 20) continue;
    context.diagnostics.push({
      code: "too-much-data",
      severity: "error",
      place: placeOf(uses.find(({ value }) => value.length === size)!.device.node, property),
      message: `with these ${formatCount(size)} bytes in each of ${formatCount(uses.length)} devices, the values pass the limit of ${MAX_DATA_MIB} MiB`,
      fix: "list large properties in CONFIG_OF_SPL_REMOVE_PROPS, or keep fewer nodes in this phase",
    });
    return false;
  }
  return true;
}

/** Warns of a struct whose size a `U_BOOT_DRVINFO()` cannot hold on a 64-bit target. */
export function checkStructSize(
  context: Context,
  device: NamedDevice,
  members: readonly Member[],
): void {
  let size = 0;
  let alignment = 1;
  for (const member of members) {
    const unit = UNITS[member.type];
    size = roundUp(size, unit) + unit * (1 + (member.args ?? 0)) * (member.length ?? 1);
    alignment = Math.max(alignment, unit);
  }
  size = roundUp(size, alignment);
  if (context.instantiate || size <= MAX_PLAT_SIZE) return;
  context.diagnostics.push({
    code: "struct-too-large",
    severity: "warning",
    place: placeOf(device.node),
    message: `struct dtd_${device.driverName} takes up to ${formatCount(size)} bytes, past the ${formatCount(MAX_PLAT_SIZE)} that U-Boot's plat_size can hold`,
    fix: "list large properties in CONFIG_OF_SPL_REMOVE_PROPS",
  });
}

function roundUp(size: number, unit: number): number {
  return Math.ceil(size / unit) * unit;
}
