import type { Driver, DriverAlias } from "@ub/driver-scan";
import { toCName } from "../c-names";
import type { Context, FoundDevice, MatchedDevice } from "../context";
import {
  type Catalog,
  formatLines,
  isComplete,
  lineOf,
  preferPhase,
  ROOT_DRIVER,
} from "../driver-catalog";
import type { DriverMatch } from "../model";

type Resolution = Pick<MatchedDevice, "driverName" | "driver" | "match">;

/** Gives each device the driver of its first compatible string that names one. */
export function matchDrivers(
  context: Context,
  catalog: Catalog,
  devices: readonly FoundDevice[],
): MatchedDevice[] {
  const resolver = createResolver(context, catalog);
  return devices.map((device) => ({ ...device, ...resolveDevice(device, resolver) }));
}

/** Gives the driver that a name or an alias stands for. */
type Resolver = (
  name: string,
) => (Omit<Resolution, "match"> & { by: "name" | "alias" }) | undefined;

function resolveDevice({ node, compatibles }: FoundDevice, resolve: Resolver): Resolution {
  if (!node.parent) {
    const driver = resolve(ROOT_DRIVER)?.driver;
    return { driverName: ROOT_DRIVER, driver, match: describe({ by: "root" }, driver) };
  }
  for (const compatible of compatibles) {
    const found = resolve(toCName(compatible));
    if (!found) continue;
    const { driverName, driver, by } = found;
    return { driverName, driver, match: describe({ by, compatible }, driver) };
  }
  const [compatible = node.name] = compatibles;
  return { driverName: toCName(compatible), driver: undefined, match: { by: "none", compatible } };
}

function describe(match: DriverMatch, driver: Driver | undefined): DriverMatch {
  return driver ? { ...match, ...lineOf(driver) } : match;
}

/** Resolves each name once, so that a doubt about a driver is reported once. */
function createResolver(context: Context, catalog: Catalog): Resolver {
  const choose = once((name) => chooseDriver(context, catalog.drivers.get(name) ?? []));
  return once((name) => {
    if (catalog.drivers.get(name)?.some(isComplete)) {
      return { by: "name", driverName: name, driver: choose(name) };
    }
    const alias = chooseAlias(context, catalog.aliases.get(name) ?? []);
    return alias && { by: "alias", driverName: alias.driver, driver: choose(alias.driver) };
  });
}

function once<T>(compute: (name: string) => T): (name: string) => T {
  const known = new Map<string, T>();
  return (name) => {
    if (!known.has(name)) known.set(name, compute(name));
    return known.get(name) as T;
  };
}

/** Through an alias, a driver is usable without a match table. */
function chooseDriver(context: Context, namesakes: readonly Driver[]): Driver | undefined {
  for (const { file } of namesakes) context.sources.add(file);
  const usable = namesakes.some(isComplete)
    ? namesakes.filter(isComplete)
    : namesakes.filter(({ uclassId }) => uclassId !== undefined);
  const [driver, ...rivals] = preferPhase(usable, context.phase);
  if (!driver) return undefined;
  if (rivals.length > 0) {
    context.diagnostics.push({
      code: "duplicate-driver",
      severity: "warning",
      place: lineOf(driver),
      message: `the driver ${driver.name} is also declared at ${formatLines(rivals)}, and this one is used`,
      fix: context.phase
        ? `add DM_PHASE(${context.phase}) to the one that this phase builds, or rename one`
        : "name the phase with -p and mark that phase's driver with DM_PHASE(), or rename one",
    });
  }
  checkDriver(context, driver);
  return driver;
}

function checkDriver({ phase, instantiate, diagnostics }: Context, driver: Driver): void {
  if (phase && driver.phase && driver.phase !== phase) {
    diagnostics.push({
      code: "driver-of-other-phase",
      severity: "warning",
      place: lineOf(driver),
      message: `the driver ${driver.name} has DM_PHASE(${driver.phase}), and ${phase} has none of that name`,
      fix: `remove the DM_PHASE(), or keep the driver's nodes out of ${phase}`,
    });
  }
  if (!instantiate && driver.runtimeName !== undefined) {
    diagnostics.push({
      code: "driver-name-differs",
      severity: "warning",
      place: lineOf(driver),
      message: `U_BOOT_DRIVER(${driver.name}) has the .name "${driver.runtimeName}", so its devices, which look for "${driver.name}", will not be bound`,
      fix: `write .name = "${driver.name}"`,
    });
  }
}

function chooseAlias(context: Context, aliases: readonly DriverAlias[]): DriverAlias | undefined {
  for (const { file } of aliases) context.sources.add(file);
  const [alias] = aliases;
  const rivals = aliases.filter(({ driver }) => driver !== alias?.driver);
  if (alias && rivals.length > 0) {
    context.diagnostics.push({
      code: "duplicate-alias",
      severity: "warning",
      place: lineOf(alias),
      message: `the alias ${alias.alias} names another driver at ${formatLines(rivals)}, and ${alias.driver} is used`,
      fix: "remove all but one DM_DRIVER_ALIAS() of this name",
    });
  }
  return alias;
}
