import type { Driver, DriverAlias, DriverIndex, SourceLine, Uclass } from "@ub/driver-scan";
import { groupBy } from "./group-by";

export const ROOT_DRIVER = "root_driver";

/** A driver index, arranged for look-ups. Each list is in the order of file paths. */
export interface Catalog {
  readonly drivers: ReadonlyMap<string, readonly Driver[]>;
  readonly aliases: ReadonlyMap<string, readonly DriverAlias[]>;
  readonly uclassesById: ReadonlyMap<string | undefined, readonly Uclass[]>;
}

export function buildCatalog(index: DriverIndex): Catalog {
  return {
    drivers: groupBy(index.drivers, (driver) => driver.name),
    aliases: groupBy(index.aliases, (alias) => alias.alias),
    uclassesById: groupBy(index.uclasses, (uclass) => uclass.uclassId),
  };
}

/** Whether a compatible string can name this driver directly. */
export function isComplete(driver: Driver): boolean {
  return (
    driver.uclassId !== undefined && (driver.matches !== undefined || driver.name === ROOT_DRIVER)
  );
}

/** Of drivers with one name: those for this phase, else those for any phase, else all. */
export function preferPhase(
  drivers: readonly Driver[],
  phase: string | undefined,
): readonly Driver[] {
  const ours = drivers.filter((driver) => driver.phase === phase);
  const general = drivers.filter((driver) => driver.phase === undefined);
  return [ours, general].find((some) => some.length > 0) ?? drivers;
}

/** The place of a declaration, without the rest of its record. */
export function lineOf({ file, line }: SourceLine): SourceLine {
  return { file, line };
}

/** Lists declarations for a message, as `file:line`. */
export function formatLines(lines: readonly SourceLine[]): string {
  return lines.map(({ file, line }) => `${file}:${line}`).join(", ");
}
