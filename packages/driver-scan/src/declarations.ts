import { findAll } from "./c/find-all";
import { restOfStatement } from "./c/initializer";
import { lineFinder } from "./c/lines";
import { LITERAL } from "./c/sections";
import type { Driver, DriverAlias, Uclass } from "./driver-index";
import { type NamedTable, parseMatchTable } from "./match-table";
import { type Draft, parseDriver, parseUclass, type RecordText } from "./records";

/** What one file declares to driver model. Empty lists are left out, to keep the cache small. */
export interface Declarations {
  readonly drivers?: readonly Driver[];
  readonly aliases?: readonly DriverAlias[];
  readonly uclasses?: readonly Uclass[];
}

const DECLARATION = new RegExp(
  [
    String.raw`\b(U_BOOT_DRIVER|UCLASS_DRIVER)\s*\(\s*(\w+)\s*\)\s*=\s*\{`,
    String.raw`\bDM_DRIVER_ALIAS\s*\(\s*(\w+)\s*,\s*(\w+)\s*\)`,
    String.raw`\budevice_id\s+(?:\w+\s+){0,3}(\w+)\s*\[[^\];]{0,99}\][^=;]{0,99}=\s*\{`,
    LITERAL,
  ].join("|"),
  "g",
);

/** Reads code that has no comments or directives left in it. */
export function findDeclarations(file: string, code: string, firstLine: number): Declarations {
  const lineAt = lineFinder(code, firstLine);
  const drivers: RecordText[] = [];
  const uclasses: RecordText[] = [];
  const aliases: DriverAlias[] = [];
  const tables: NamedTable[] = [];
  for (const found of findAll(DECLARATION, code)) {
    const { 0: text, 1: macro, 2: name, 3: driver, 4: alias, 5: table } = found;
    const line = lineAt(found.index);
    if (driver && alias) aliases.push({ alias, driver, file, line });
    if (!name && !table) continue;
    const body = restOfStatement(code, found.index + text.length);
    if (table) tables.push({ name: table, line, entries: parseMatchTable(body) });
    if (name) (macro === "U_BOOT_DRIVER" ? drivers : uclasses).push({ name, file, line, body });
  }
  const declarations: Draft<Declarations> = {};
  if (drivers.length > 0) declarations.drivers = drivers.map((one) => parseDriver(one, tables));
  if (aliases.length > 0) declarations.aliases = aliases;
  if (uclasses.length > 0) declarations.uclasses = uclasses.map(parseUclass);
  return declarations;
}
