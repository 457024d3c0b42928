import type { Diagnostic, Severity } from "@ub/diagnostics";
import {
  type BuildConfig,
  findMemberReads,
  type MemberRead,
  type ReadSource,
} from "@ub/driver-scan";
import { findNode, type Tree } from "@ub/fdt";
import { decodeText } from "@ub/text";
import { toMemberName } from "../c-names";
import { lineOf } from "../driver-catalog";
import { groupBy } from "../group-by";
import type { Device, Model } from "../model";
import { formatNodes, type UsedDriver } from "./used-drivers";

/** Finds the members that the drivers' files read and the model's structs lack. */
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
      if (!struct || struct.members.some(({ name }) => name === use.member)) continue;
      diagnostics.push(explain(use, severity, devicesOf.get(struct.name)!, read, wholeTree));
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

function explain(
  use: MemberRead,
  severity: Severity,
  devices: readonly Device[],
  read: ReadSource,
  wholeTree: Tree | undefined,
): Diagnostic {
  const removed = findRemovedProperty(use, devices, wholeTree);
  const property = removed ?? guessProperty(use, read);
  const doubt = severity === "error" ? "" : "if the phase builds this file, ";
  const cause = removed ? `is removed from` : "is not set in";
  const remedy = removed
    ? `take ${property} out of CONFIG_OF_SPL_REMOVE_PROPS`
    : `set ${property} there and keep it out of CONFIG_OF_SPL_REMOVE_PROPS, or add the member with --types`;
  return {
    code: "member-not-generated",
    severity,
    place: { ...lineOf(use), node: devices[0]!.path, property },
    message: `${doubt}it reads ${use.member}, which struct dtd_${use.struct} lacks, as ${property} ${cause} ${formatNodes(devices)}`,
    fix: severity === "note" ? `give --config to know whether it does; if so, ${remedy}` : remedy,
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
  return spelled ?? member.replace(/^_|_$/g, "").replaceAll("_", "-");
}
