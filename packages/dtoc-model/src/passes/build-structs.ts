import type { DtdMember } from "@ub/driver-scan";
import { compareText } from "@ub/text";
import { toCName, toMemberName } from "../c-names";
import type { Context, Devices, NamedDevice } from "../context";
import { groupBy } from "../group-by";
import type { Element } from "../members/column";
import { findDeclarations } from "../members/declared";
import { listColumns } from "../members/list-columns";
import { buildTargets } from "../members/phandles";
import { readColumn } from "../members/read-column";
import { checkDataSize, checkStructSize } from "../members/sizes";
import { fitSet } from "../members/unset-type";
import type { Member, MemberType, Struct, Value } from "../model";
import { compatibleTest, namedStructsOf } from "../named-structs";
import { completeStructs } from "./complete-structs";
import { reportAdded } from "./report-added";

interface Structs {
  readonly structs: readonly Struct[];
  readonly values: ReadonlyMap<NamedDevice, readonly Value[]>;
}

/**
 * Makes a struct for each driver that holds the properties of any of its devices, and fills it in.
 */
export function buildStructs(context: Context, devices: Devices): Structs {
  const byDriver = groupBy(devices.values(), (device) => device.driverName);
  const plans = [...byDriver].map(([name, users]) => {
    const declarations = findDeclarations(context, users);
    return { name, users, declarations, columns: listColumns(context, users, declarations) };
  });
  const values = new Map([...devices.values()].map((device) => [device, [] as Value[]]));
  const allColumns = plans.flatMap(({ columns }) => columns);
  if (!checkDataSize(context, allColumns)) return { structs: [], values };

  const targets = buildTargets(context, devices);
  const aliases = context.compatDefines ? findAliases(byDriver) : undefined;
  const structs = plans.map(({ name, users, declarations, columns }): Struct => {
    const reads = listReads(context, [name, ...(aliases?.get(name) ?? [])]);
    const members = columns.map((column) => {
      const { rows, ...shape } = readColumn(context, targets, declarations, column);
      const names = { name: toMemberName(column.property), property: column.property };
      const member = { ...names, ...fitSet(shape, reads.get(names.name)) };
      for (const [i, { device }] of column.uses.entries()) {
        values.get(device)!.push(toValue(member, rows[i]!));
      }
      return member;
    });
    checkStructSize(context, users[0]!, members);
    return { name, members, aliases: aliases?.get(name) ?? [] };
  });
  structs.sort((a, b) => compareText(a.name, b.name));
  const all = context.allStructs ? completeStructs(context, devices, structs) : structs;
  if (context.allStructs) reportAdded(context, devices, all);
  reportUnusedOverrides(context, all, devices);
  return { structs: all, values };
}

/** With `allStructs`, the members that the source reads of a struct with these names. */
function listReads(context: Context, names: readonly string[]): Map<string, DtdMember> {
  const named = context.allStructs ? namedStructsOf(context.index) : [];
  const reads = named.flatMap(({ name, members }) => (names.includes(name) ? members : []));
  return new Map(reads.map((read) => [read.name, read]));
}

function toValue({ name, type, length }: Member, row: readonly Element[]): Value {
  if (type === "phandle") return { member: name, type, data: row } as Value;
  if (length === undefined) return { member: name, type, data: row[0] ?? zeroOf(type) } as Value;
  const padding = Array(length - row.length).fill(zeroOf(type));
  return { member: name, type, data: row.concat(padding) } as Value;
}

function zeroOf(type: MemberType): Element {
  if (type === "string") return "";
  if (type === "u64") return "0x0";
  return type === "s64" ? "0" : 0;
}

/**
 * The other compatible strings of each driver's nodes, as C names. One that is a struct itself, or
 * that two drivers share, as many do `syscon`, can stand for no single struct and is left out.
 */
function findAliases(byDriver: ReadonlyMap<string, readonly NamedDevice[]>): Map<string, string[]> {
  const claims = [...byDriver].flatMap(([struct, users]) => {
    const names = new Set(users.flatMap((device) => device.compatibles.map(toCName)));
    return [...names].map((alias) => ({ alias, struct }));
  });
  const aliases = new Map([...byDriver.keys()].map((struct) => [struct, [] as string[]]));
  for (const [alias, claimants] of groupBy(claims, (claim) => claim.alias)) {
    if (claimants.length === 1 && !byDriver.has(alias)) {
      aliases.get(claimants[0]!.struct)!.push(alias);
    }
  }
  return aliases;
}

function reportUnusedOverrides(
  context: Context,
  structs: readonly Struct[],
  devices: Devices,
): void {
  if (!context.types) return;
  const properties = new Set(
    structs.flatMap(({ members }) => members.map((member) => member.property)),
  );
  const compatibles = new Set([...devices.values()].flatMap((device) => device.compatibles));
  const named = context.allStructs ? namedStructsOf(context.index) : [];
  const tests = named.map(({ name }) => compatibleTest(context.index, name));
  for (const { compatible, property } of context.types.members) {
    const known =
      compatible === undefined ||
      compatibles.has(compatible) ||
      tests.some((fits) => fits(compatible));
    if (known && properties.has(property)) continue;
    context.diagnostics.push({
      code: "unused-type",
      severity: "note",
      message: `the type of ${property} is not used: ${known ? "no device has such a member" : `no device is compatible with "${compatible}"`}`,
      fix: "check the spelling in the file of types, unless the entry is for another phase or board",
    });
  }
}
