import { fail } from "@ub/diagnostics";
import type { DriverIndex, DtdStruct } from "@ub/driver-scan";
import { toCName } from "./c-names";

/** The `dtd_` structs that the source names. The index must have been asked for them. */
export function namedStructsOf({ dtdStructs }: DriverIndex): readonly DtdStruct[] {
  return (
    dtdStructs ??
    fail({
      code: "index-lacks-dtd-structs",
      message: "the driver index does not list the dtd_ structs that the source names",
      fix: "make it with `dtoc scan --all-structs`, or with the option dtdStructs",
    })
  );
}

/** The compatible strings in the match tables of the drivers of one name. */
export function listMatches({ drivers }: DriverIndex, struct: string): string[] {
  const namesakes = drivers.filter(({ name }) => name === struct);
  return namesakes.flatMap(({ matches = [] }) => matches.map(({ compatible }) => compatible));
}

/** Makes a test of whether a compatible string is one of a struct's driver, in any of three ways. */
export function compatibleTest(index: DriverIndex, struct: string): (one: string) => boolean {
  const aliases = index.aliases.filter(({ driver }) => driver === struct).map(({ alias }) => alias);
  const names = new Set([struct, ...aliases, ...listMatches(index, struct).map(toCName)]);
  return (compatible) => names.has(toCName(compatible));
}
