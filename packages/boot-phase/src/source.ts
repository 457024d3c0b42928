import type { Driver, DriverIndex } from "@ub/driver-scan";
import { findSourceLayout, type ReadSource, type SourceLayout } from "@ub/kbuild";
import { checkShape, compareText, decodeText, readerArgument } from "@ub/text";

/** U-Boot's source, for any number of boards and phases. It reads each file only once. */
export interface PhaseSource {
  /** The text of a file, by its path from the top of the tree. */
  readonly read: (path: string) => string | undefined;
  readonly index: DriverIndex;
  readonly layout: SourceLayout;
  /** The drivers whose match tables have a compatible string, in the order that U-Boot tries them. */
  readonly driversMatching: (compatible: string) => readonly Driver[];
}

/** Joins a source tree's files and the index of its drivers. */
export function createPhaseSource(read: ReadSource, index: DriverIndex): PhaseSource {
  const readFile = readerArgument("read", read);
  checkShape("index", index, "a DriverIndex", ["drivers", "aliases", "uclasses"]);
  const texts = new Map<string, string | undefined>();
  function readOnce(path: string): string | undefined {
    if (texts.has(path)) return texts.get(path);
    const content = readFile(path);
    const text = content === undefined ? undefined : decodeText(content);
    texts.set(path, text);
    return text;
  }

  const byCompatible = new Map<string, Driver[]>();
  for (const driver of index.drivers) {
    for (const { compatible } of driver.matches ?? []) {
      const drivers = byCompatible.get(compatible);
      if (!drivers) byCompatible.set(compatible, [driver]);
      else if (!drivers.includes(driver)) drivers.push(driver);
    }
  }
  return {
    read: readOnce,
    index,
    layout: index.layout ?? findSourceLayout(readOnce),
    // The linker sorts the list of drivers by name.
    driversMatching: (compatible) =>
      byCompatible.get(compatible)?.toSorted((a, b) => compareText(a.name, b.name)) ?? [],
  };
}
