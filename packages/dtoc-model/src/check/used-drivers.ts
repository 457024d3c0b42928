import {
  type BuildConfig,
  type BuildStatus,
  type Driver,
  type DriverIndex,
  findBuildStatuses,
  type ReadSource,
  type SourceLine,
  type Uclass,
} from "@ub/driver-scan";
import { buildCatalog } from "../driver-catalog";
import { groupBy } from "../group-by";
import type { Device, Model } from "../model";

/** A driver of the model, and whether the phase builds it and its uclass. */
export interface UsedDriver {
  readonly driver: Driver;
  readonly devices: readonly Device[];
  /** Of this very declaration. */
  readonly status: BuildStatus;
  /** Why the phase has no driver of this name, if that is sure. */
  readonly absence: Absence | undefined;
  readonly uclass: Uclass | undefined;
  readonly uclassAbsence: Absence | undefined;
}

export type Absence = Extract<BuildStatus, { built: "no" }>;

/** Without a configuration every option counts as off, so `no` means that a driver is optional. */
export function listUsedDrivers(
  model: Model,
  index: DriverIndex,
  read: ReadSource,
  config: BuildConfig = new Map(),
): UsedDriver[] {
  const catalog = buildCatalog(index);
  const used = [...groupBy(model.devices, (device) => device.driver)].flatMap(([name, devices]) => {
    const { file, line } = devices[0]!.match;
    const namesakes = catalog.drivers.get(name) ?? [];
    const driver = namesakes.find((one) => one.file === file && one.line === line);
    if (!driver) return [];
    return {
      driver,
      devices,
      namesakes,
      uclasses: catalog.uclassesById.get(driver.uclassId) ?? [],
    };
  });

  const declarations = [...new Set(used.flatMap((one) => [...one.namesakes, ...one.uclasses]))];
  const found = findBuildStatuses(read, declarations, { config, phase: model.phase ?? "spl" });
  const statuses = new Map<SourceLine, BuildStatus>(declarations.map((one, i) => [one, found[i]!]));
  // The linker is content with any one declaration of a name.
  const absenceOf = (alternatives: readonly SourceLine[]) => {
    const all = alternatives.map((one) => statuses.get(one)!);
    return all.every((status): status is Absence => status.built === "no") ? all[0] : undefined;
  };
  return used.map(({ driver, devices, namesakes, uclasses }) => ({
    driver,
    devices,
    status: statuses.get(driver)!,
    absence: absenceOf([driver, ...namesakes]),
    uclass: uclasses[0],
    uclassAbsence: absenceOf(uclasses),
  }));
}

/** Names devices for a message, by the first and a count of the rest. */
export function formatNodes([first, ...others]: readonly Device[]): string {
  return others.length > 0 ? `${first!.path} and ${others.length} more` : first!.path;
}
