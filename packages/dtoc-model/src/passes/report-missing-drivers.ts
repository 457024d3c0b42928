import type { Diagnostic } from "@ub/diagnostics";
import type { Driver } from "@ub/driver-scan";
import { placeOf } from "@ub/fdt";
import { formatCount, nearestNames } from "@ub/text";
import { toCName } from "../c-names";
import type { Context, MatchedDevice } from "../context";
import { type Catalog, formatLines, isComplete, preferPhase } from "../driver-catalog";
import { groupBy } from "../group-by";

/** Looking for near names reads every driver's, so only the first few missing drivers get them. */
const MAX_SEARCHES = 20;

/** The drivers whose match tables have each compatible string of the tree. */
type Claims = ReadonlyMap<string, readonly Driver[]>;

/** Reports each missing driver once, with the likeliest way to supply it. */
export function reportMissingDrivers(
  context: Context,
  catalog: Catalog,
  devices: readonly MatchedDevice[],
): void {
  const claims = findClaims(context, devices);
  // An alias added beside any of these drivers could change a match.
  for (const { file } of [...claims.values()].flat()) context.sources.add(file);

  const lost = devices.filter(({ node, driver, compatibles }) => {
    const hasBadCompatible = node.parent && compatibles.length === 0;
    return !driver && !hasBadCompatible;
  });
  const groups = [...groupBy(lost, (device) => device.driverName).values()];
  for (const [position, [device, ...others]] of groups.entries()) {
    const { node, driverName } = device!;
    const also = others.length > 0 ? ` (for this node and ${formatCount(others.length)} more)` : "";
    const problem = {
      severity: context.instantiate ? "error" : "warning",
      place: placeOf(node),
      message: `the driver ${driverName} was not found in the driver list${also}`,
    } as const;
    const unusable = findUnusableDriver(catalog, device!);
    if (unusable) {
      context.sources.add(unusable.file);
      context.diagnostics.push(explainUnusable(problem, unusable));
    } else {
      const fix = suggestFix(context, catalog, claims, device!, position < MAX_SEARCHES);
      context.diagnostics.push({ code: "driver-not-found", ...problem, fix });
    }
  }
}

function findClaims(context: Context, devices: readonly MatchedDevice[]): Claims {
  const claims = new Map<string, Driver[]>();
  for (const { compatibles } of devices) {
    for (const compatible of compatibles) claims.set(compatible, []);
  }
  for (const driver of context.index.drivers) {
    for (const { compatible } of driver.matches ?? []) claims.get(compatible)?.push(driver);
  }
  return claims;
}

/** A driver that has the right name but lacks a member. */
function findUnusableDriver(catalog: Catalog, device: MatchedDevice): Driver | undefined {
  const names = device.match.by === "none" ? device.compatibles.map(toCName) : [device.driverName];
  return names.flatMap((name) => catalog.drivers.get(name) ?? [])[0];
}

function explainUnusable(problem: Omit<Diagnostic, "code">, driver: Driver): Diagnostic {
  const declaration = `U_BOOT_DRIVER(${driver.name}) at ${formatLines([driver])}`;
  if (driver.uclassId === undefined) {
    return {
      code: "driver-missing-id",
      ...problem,
      message: `${problem.message}: Missing .id in ${declaration}`,
      fix: "add .id with the driver's UCLASS_ constant",
    };
  }
  return {
    code: "driver-missing-compatible",
    ...problem,
    message: `${problem.message}: Missing .compatible in ${declaration}`,
    fix: "add .of_match with a table of compatible strings",
  };
}

function suggestFix(
  context: Context,
  catalog: Catalog,
  claims: Claims,
  { driverName, compatibles, match }: MatchedDevice,
  searchNames: boolean,
): string {
  if (match.by === "root") return "check that the source tree is the whole of U-Boot";
  if (match.by === "alias") {
    const aliases = catalog.aliases.get(toCName(match.compatible!))!;
    return `correct the DM_DRIVER_ALIAS() that names it at ${formatLines(aliases.slice(0, 1))}`;
  }
  for (const compatible of compatibles) {
    const [driver, ...rivals] = preferPhase(claims.get(compatible)!, context.phase);
    if (!driver) continue;
    const alias = `DM_DRIVER_ALIAS(${driver.name}, ${toCName(compatible)})`;
    const advice = `${driver.name} matches "${compatible}", so add ${alias} to ${driver.file}`;
    if (rivals.length === 0) return advice;
    const others = rivals.map(({ name, file }) => `${name} in ${file}`).join(" or ");
    return `${advice}, or do the same for ${others}, whichever this board builds`;
  }
  const near = searchNames ? findNearNames(context, driverName) : [];
  const advice =
    "add a driver or a DM_DRIVER_ALIAS() of this name, or keep the node out of this phase";
  return near.length > 0 ? `did you mean ${near.join(" or ")}? If not, ${advice}` : advice;
}

function findNearNames({ index }: Context, wanted: string): string[] {
  const drivers = index.drivers.filter(isComplete).map(({ name }) => name);
  const names = [...drivers, ...index.aliases.map(({ alias }) => alias)];
  // A slip seldom spoils both ends of a name, and this spares most of the comparisons.
  const [start, end] = [wanted.slice(0, 3), wanted.slice(-3)];
  return nearestNames(
    wanted,
    names.filter((name) => name.startsWith(start) || name.endsWith(end)),
  );
}
