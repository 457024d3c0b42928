import type { Diagnostic, Severity } from "@ub/diagnostics";
import {
  type BuildConfig,
  findMemberReads,
  type MemberRead,
  type ReadSource,
} from "@ub/driver-scan";
import { findNode, type Tree } from "@ub/fdt";
import { decodeText } from "@ub/text";
import { toMemberName, toPropertyName } from "../c-names";
import { lineOf } from "../driver-catalog";
import { groupBy } from "../group-by";
import type { Device, Model } from "../model";
import { formatNodes, type UsedDriver } from "./used-drivers";

/** Finds the members that the drivers' files read and the model's structs lack, or have only as zeros. */
export function checkMemberReads(
  model: Model,
  drivers: readonly UsedDriver[],
  read: ReadSource,
  config: BuildConfig | undefined,
  wholeTree: Tree | undefined,
): Diagnostic[] {
  const { phase, instantiate } = model;
  const structs = new Map(
    model.structs.flatMap((struct) =>
      [struct.name, ...struct.aliases].map((name) => [name, struct]),
    ),
  );
  const devicesOf = groupBy(model.devices, (device) => device.driver);
  const diagnostics: Diagnostic[] = [];
  for (const [file, inFile] of groupBy(drivers, ({ driver }) => driver.file)) {
    const severity = severityOf(inFile, config !== undefined);
    if (!severity) continue;
    for (const use of findMemberReads(read, file, { phase, config, instantiate })) {
      const struct = structs.get(use.struct);
      const devices = struct && devicesOf.get(struct.name);
      const member = struct?.members.find(({ name }) => name === use.member);
      if (!devices || (member && !member.added)) continue;
      const removed = findRemovedProperty(use, devices, wholeTree);
      const property = removed ?? member?.property ?? guessProperty(use, read);
      const missing = { use, devices, property, isRemoved: removed !== undefined };
      diagnostics.push(member ? explainUnset(missing, severity) : explainAbsent(missing, severity));
    }
  }
  return diagnostics;
}

/** A missing member is a fault only in a file that is compiled: the surer that is, the louder. */
function severityOf(drivers: readonly UsedDriver[], hasConfig: boolean): Severity | undefined {
  const statuses = drivers.map(({ status }) => status.built);
  if (statuses.includes("yes")) return "error";
  if (statuses.includes("unknown")) return "warning";
  return hasConfig ? undefined : "note";
}

/** A member that a driver reads and none of its devices has a value for. */
interface Missing {
  readonly use: MemberRead;
  readonly devices: readonly Device[];
  readonly property: string;
  readonly isRemoved: boolean;
}

function explainAbsent(missing: Missing, severity: Severity): Diagnostic {
  const { use } = missing;
  const { place, doubt, cause, remedy } = describe(missing, severity);
  return {
    code: "member-not-generated",
    severity,
    place,
    message: `${doubt}it reads ${use.member}, which struct dtd_${use.struct} lacks, as ${cause}`,
    fix: severity === "note" ? `give --config to know whether it does; if so, ${remedy}` : remedy,
  };
}

/** The compiler will not refuse this one, so it is a warning however unsure the build is. */
function explainUnset(missing: Missing, severity: Severity): Diagnostic {
  const { place, doubt, cause, remedy } = describe(missing, severity);
  return {
    code: "member-not-set",
    severity: "warning",
    place,
    message: `${doubt}it reads ${missing.use.member}, which is always 0, as ${cause}`,
    fix: remedy,
  };
}

function describe({ use, devices, property, isRemoved }: Missing, severity: Severity) {
  return {
    place: { ...lineOf(use), node: devices[0]!.path, property },
    doubt: severity === "error" ? "" : "if the phase builds this file, ",
    cause: `${property} ${isRemoved ? "is removed from" : "is not set in"} ${formatNodes(devices)}`,
    remedy: isRemoved
      ? `take ${property} out of CONFIG_OF_SPL_REMOVE_PROPS`
      : `set ${property} there and keep it out of CONFIG_OF_SPL_REMOVE_PROPS, or add the member with --types`,
  };
}

function findRemovedProperty(
  { member }: MemberRead,
  devices: readonly Device[],
  wholeTree: Tree | undefined,
): string | undefined {
  if (!wholeTree) return undefined;
  return devices
    .flatMap(({ path }) => [...(findNode(wholeTree, path)?.properties.keys() ?? [])])
    .find((property) => toMemberName(property) === member);
}

/** A C name has lost its commas and hyphens, but a driver's devicetree code often spells them. */
function guessProperty({ file, member }: MemberRead, read: ReadSource): string {
  const literals = decodeText(read(file) ?? "").match(/(?<=")[\w,.+-]+(?=")/g) ?? [];
  const spelled = literals.find((literal) => toMemberName(literal) === member);
  return spelled ?? toPropertyName(member);
}
