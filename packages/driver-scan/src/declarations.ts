import { findAll } from "./c/find-all";
import { endOfItem, onOneLine, restOfStatement } from "./c/initializer";
import { lineFinder } from "./c/lines";
import { LITERAL } from "./c/sections";
import type { DataSize, Driver, DriverAlias, SourceLine, Uclass } from "./driver-index";
import { type MatchTable, parseMatchTable, resolveMatches } from "./match-table";

/** What one file declares to driver model. Empty lists are left out, to keep the cache small. */
export interface Declarations {
  readonly drivers?: readonly Driver[];
  readonly aliases?: readonly DriverAlias[];
  readonly uclasses?: readonly Uclass[];
}

type Draft<T> = { -readonly [K in keyof T]: T[K] };

/** A driver or uclass whose members are still to be read. */
interface Definition extends SourceLine {
  readonly name: string;
  readonly body: string;
}

interface Member {
  readonly member: string;
  readonly value: string;
}

interface NamedTable {
  readonly name: string;
  readonly line: number;
  readonly entries: MatchTable;
}

const DECLARATION = new RegExp(
  [
    String.raw`\b(U_BOOT_DRIVER|UCLASS_DRIVER)\s*\(\s*(\w+)\s*\)\s*=\s*\{`,
    String.raw`\bDM_DRIVER_ALIAS\s*\(\s*(\w+)\s*,\s*(\w+)\s*\)`,
    String.raw`\budevice_id\s+(?:\w+\s+)*(\w+)\s*\[[^\];]*\][^=;]*=\s*\{`,
    LITERAL,
  ].join("|"),
  "g",
);
// Members are searched for and not split at commas: some are macros that bring their own comma.
const MEMBER = new RegExp(
  String.raw`\.\s*(id|of_match|p\w+_auto)\s*=|\b(DM_PHASE|DM_HEADER)\s*\(|${LITERAL}`,
  "g",
);

const DRIVER_SIZES = new Map([
  ["priv_auto", "priv"],
  ["plat_auto", "plat"],
  ["per_child_auto", "perChildPriv"],
  ["per_child_plat_auto", "perChildPlat"],
] as const);
const UCLASS_SIZES = new Map([
  ["priv_auto", "priv"],
  ["per_device_auto", "perDevicePriv"],
  ["per_device_plat_auto", "perDevicePlat"],
  ["per_child_auto", "perChildPriv"],
  ["per_child_plat_auto", "perChildPlat"],
] as const);

/** Reads code that has no comments or directives left in it. */
export function findDeclarations(file: string, code: string, firstLine: number): Declarations {
  const lineAt = lineFinder(code, firstLine);
  const drivers: Definition[] = [];
  const uclasses: Definition[] = [];
  const aliases: DriverAlias[] = [];
  const tables: NamedTable[] = [];
  for (const found of findAll(DECLARATION, code)) {
    const { 0: text, 1: macro, 2: name, 3: driver, 4: alias, 5: table } = found;
    if (!name && !alias && !table) continue;
    const line = lineAt(found.index);
    if (driver && alias) {
      aliases.push({ alias, driver, file, line });
      continue;
    }
    const body = restOfStatement(code, found.index + text.length);
    if (table) tables.push({ name: table, line, entries: parseMatchTable(body) });
    else (macro === "U_BOOT_DRIVER" ? drivers : uclasses).push({ name: name!, file, line, body });
  }
  const declarations: Draft<Declarations> = {};
  if (drivers.length > 0) declarations.drivers = drivers.map((one) => parseDriver(one, tables));
  if (aliases.length > 0) declarations.aliases = aliases;
  if (uclasses.length > 0) declarations.uclasses = uclasses.map(parseUclass);
  return declarations;
}

function parseDriver({ name, file, line, body }: Definition, tables: NamedTable[]): Driver {
  const driver: Draft<Driver> = { name, file, line };
  // Branches of an #if may each define the table; a driver in one of them follows its own.
  const findTable = (wanted: string) => {
    const named = tables.filter((table) => table.name === wanted);
    return (named.findLast((table) => table.line <= line) ?? named[0])?.entries;
  };
  for (const { member, value } of findMembers(body)) {
    if (member === "DM_PHASE") driver.phase = value;
    else if (member === "DM_HEADER") driver.headers = [...(driver.headers ?? []), value];
    else if (member === "of_match") setIfGiven(driver, "matches", resolveMatches(value, findTable));
    else if (member === "id") setIfGiven(driver, "uclassId", parseUclassId(value));
    else setIfGiven(driver, fieldOf(DRIVER_SIZES, member), parseSize(value));
  }
  return driver;
}

function parseUclass({ name, file, line, body }: Definition): Uclass {
  const uclass: Draft<Uclass> = { name, file, line };
  for (const { member, value } of findMembers(body)) {
    if (member === "id") setIfGiven(uclass, "uclassId", parseUclassId(value));
    else setIfGiven(uclass, fieldOf(UCLASS_SIZES, member), parseSize(value));
  }
  return uclass;
}

/** Every branch of an #if counts, so a member may come twice; the last one is kept. */
function findMembers(body: string): Member[] {
  const members: Member[] = [];
  for (const { 0: text, 1: member, 2: macro, index } of findAll(MEMBER, body)) {
    const name = member ?? macro;
    const start = index + text.length;
    if (!name) continue;
    members.push({ member: name, value: onOneLine(body.slice(start, endOfItem(body, start))) });
  }
  return members;
}

function fieldOf<Field>(fields: ReadonlyMap<string, Field>, member: string): Field | undefined {
  return fields.get(member);
}

function setIfGiven<T, K extends keyof T>(record: T, key: K | undefined, value?: T[K]): void {
  if (key !== undefined && value !== undefined) record[key] = value;
}

function parseUclassId(value: string): string | undefined {
  return /\bUCLASS_\w+/.exec(value)?.[0];
}

function parseSize(expression: string): DataSize | undefined {
  if (expression === "0") return undefined;
  const struct = /^sizeof ?\( ?struct (\w+) ?\)$/.exec(expression)?.[1];
  return struct ? { struct } : { expression };
}
