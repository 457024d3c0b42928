import type { Driver, Uclass } from "@ub/driver-scan";
import type { ClassifiedDevice, Context, MatchedDevice } from "../context";
import { type Catalog, formatLines, isComplete, lineOf } from "../driver-catalog";

/** Gives each device the uclass that its driver's `.id` names. */
export function findUclasses(
  context: Context,
  catalog: Catalog,
  devices: readonly MatchedDevice[],
): ClassifiedDevice[] {
  const byId = new Map<string | undefined, Uclass | undefined>();
  return devices.map((device) => {
    const { driver } = device;
    // U-Boot's dtoc declares no uclass for a driver without a match table. Only an instance needs
    // it.
    if (!driver || !(context.instantiate || isComplete(driver))) {
      return { ...device, uclass: undefined };
    }
    if (!byId.has(driver.uclassId)) {
      byId.set(driver.uclassId, chooseUclass(context, catalog, driver));
    }
    return { ...device, uclass: byId.get(driver.uclassId) };
  });
}

function chooseUclass(context: Context, catalog: Catalog, driver: Driver): Uclass | undefined {
  const declared = catalog.uclassesById.get(driver.uclassId) ?? [];
  for (const { file } of declared) context.sources.add(file);
  const [uclass, ...rivals] = declared;
  if (!uclass) {
    context.diagnostics.push({
      code: "uclass-not-found",
      severity: context.instantiate ? "error" : "warning",
      place: lineOf(driver),
      message: `the driver ${driver.name} is in ${driver.uclassId}, which no UCLASS_DRIVER() has as its .id`,
      fix: "correct the driver's .id, or declare the uclass",
    });
  } else if (rivals.length > 0 && context.instantiate) {
    context.diagnostics.push({
      code: "duplicate-uclass",
      severity: "warning",
      place: lineOf(uclass),
      message: `${driver.uclassId} is also declared at ${formatLines(rivals)}, and this one is used`,
      fix: "check that this is the one that the phase builds",
    });
  }
  return uclass;
}
