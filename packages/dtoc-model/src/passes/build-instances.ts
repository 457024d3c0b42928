import type { Driver, MatchEntry } from "@ub/driver-scan";
import { placeOf } from "@ub/fdt";
import type { Context, Devices, NamedDevice } from "../context";
import { lineOf } from "../driver-catalog";
import type { Instance } from "../model";
import { withoutUndefined } from "../without-undefined";
import { type Allocator, formatSize, needsDeclarations } from "./allocate-storage";
import type { Families } from "./link-parents";

/** Does for each device what `device_bind()` would do at run time. */
export function buildInstances(
  context: Context,
  devices: Devices,
  families: Families,
  allocator: Allocator,
): ReadonlyMap<NamedDevice, Instance> {
  const instances = new Map<NamedDevice, Instance>();
  const checkedEntries = new Set<MatchEntry>();
  for (const device of devices.values()) {
    const { node, driver } = device;
    if (!driver) continue;
    const entries = listMatchEntries(device, driver);
    const entry = entries.find(({ data, dataByPosition }) => data !== undefined && !dataByPosition);
    const parent = node.parent && devices.get(node.parent);
    const instance = withoutUndefined({
      parent: parent?.node.parent && parent.index,
      driverData: entry?.data,
      includes: driver.headers ?? [],
      ...allocate(allocator, device, driver, parent?.driver),
    });
    instances.set(device, instance);

    const [first] = entries;
    const doubtful = first?.dataByPosition || first?.conditional ? first : entry;
    if (doubtful && !checkedEntries.has(doubtful)) {
      checkedEntries.add(doubtful);
      checkDriverData(context, driver, doubtful, instance);
    }
    if (families.has(node)) checkChildData(context, device, driver);
  }
  return instances;
}

/** The entries of the match table that a device matches, in the order of its compatible strings. */
function listMatchEntries({ compatibles }: NamedDevice, driver: Driver): MatchEntry[] {
  return compatibles.flatMap(
    (compatible) => driver.matches?.find((entry) => entry.compatible === compatible) ?? [],
  );
}

function allocate(
  allocator: Allocator,
  { name, uclass }: NamedDevice,
  driver: Driver,
  bus: Driver | undefined,
) {
  const variable = (kind: string) => `_${driver.name}_${kind}_${name}`;
  return {
    plat: allocator.plat(driver, variable("plat")),
    priv: allocator.storage(driver, driver.priv, variable("priv")),
    parentPlat: bus && allocator.storage(bus, bus.perChildPlat, variable("parent_plat")),
    parentPriv: bus && allocator.storage(bus, bus.perChildPriv, variable("parent_priv")),
    uclassPlat: uclass && allocator.storage(uclass, uclass.perDevicePlat, variable("ucplat")),
    uclassPriv: uclass && allocator.storage(uclass, uclass.perDevicePriv, variable("uc_priv")),
  };
}

function checkDriverData(
  context: Context,
  driver: Driver,
  { compatible, data = "", dataByPosition, conditional }: MatchEntry,
  { driverData, includes, plat, priv }: Instance,
): void {
  if (conditional) {
    const taken = driverData === undefined ? "it gets none" : `${driverData} is used`;
    context.diagnostics.push({
      code: "driver-data-conditional",
      severity: "warning",
      place: lineOf(driver),
      message: `${driver.name} has its data for "${compatible}" under an #if, and ${taken} whatever the configuration`,
      fix: "write the entry once, outside the #if; its data can be a macro that the #if defines in a header",
    });
  }
  if (dataByPosition) {
    context.diagnostics.push({
      code: "driver-data-by-position",
      severity: "warning",
      place: lineOf(driver),
      message: `${driver.name} gives the data for "${compatible}" by position, so it is left out`,
      fix: `write .data = ${data} in the match table`,
    });
    return;
  }
  // The header of a driver's struct often has its constants too, but seldom its variables.
  const mayBeDeclared = includes.length > 0 || ((plat || priv) && !data.includes("&"));
  if (mayBeDeclared || !needsDeclarations(data)) return;
  context.diagnostics.push({
    code: "driver-data-needs-header",
    severity: "warning",
    place: lineOf(driver),
    message: `${driver.name} has the data ${data} for "${compatible}", which the generated code may be unable to compile`,
    fix: "declare what it uses in a header, and name that with DM_HEADER(<file.h>) in the driver",
  });
}

/**
 * At run time a child's data falls back on the sizes in its parent's uclass. An instance's does
 * not.
 */
function checkChildData(context: Context, { node, uclass }: NamedDevice, driver: Driver): void {
  const kinds = [
    ["perChildPlat", ".per_child_plat_auto"],
    ["perChildPriv", ".per_child_auto"],
  ] as const;
  for (const [kind, member] of kinds) {
    const size = uclass?.[kind];
    if (!size || driver[kind]) continue;
    context.diagnostics.push({
      code: "child-data-not-allocated",
      severity: "warning",
      place: placeOf(node),
      message: `the uclass ${uclass.name} asks for data in each child, which this device's children do not get`,
      fix: `if they use it, add ${member} = ${formatSize(size)} to ${driver.name} in ${driver.file}`,
    });
  }
}
