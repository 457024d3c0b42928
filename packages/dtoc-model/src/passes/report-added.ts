import type { DtdStruct } from "@ub/driver-scan";
import { pathOf } from "@ub/fdt";
import { countOf } from "@ub/text";
import type { Context, Devices, NamedDevice } from "../context";
import { lineOf } from "../driver-catalog";
import { groupBy } from "../group-by";
import { formatType } from "../members/column";
import type { Member, Struct } from "../model";
import { namedStructsOf } from "../named-structs";

/** Says what `allStructs` has added that can change what a board does, and what it has guessed. */
export function reportAdded(context: Context, devices: Devices, structs: readonly Struct[]): void {
  const named = new Map(namedStructsOf(context.index).map((struct) => [struct.name, struct]));
  const devicesOf = groupBy(devices.values(), (device) => device.driverName);
  for (const struct of structs) {
    const uses = [struct.name, ...struct.aliases].flatMap((name) => named.get(name) ?? []);
    const [device] = devicesOf.get(struct.name) ?? [];
    if (device) reportMembers(context, struct, device, uses);
    else checkName(context, uses[0]!, named, devices);
  }
  reportGuesses(
    context,
    structs.filter(({ namedIn }) => namedIn !== undefined),
  );
}

function reportMembers(
  context: Context,
  struct: Struct,
  { node }: NamedDevice,
  uses: readonly DtdStruct[],
): void {
  for (const member of struct.members.filter(({ added }) => added)) {
    const read = uses.flatMap(({ members }) => members).find(({ name }) => name === member.name);
    if (!read) continue;
    const value = member.type === "phandle" ? "0, which names the first device" : "0";
    context.diagnostics.push({
      code: "member-added",
      severity: "note",
      place: { ...lineOf(read), node: pathOf(node), property: member.property },
      message: `no device sets ${member.name}, so struct dtd_${struct.name} gets it as ${formatType(member)}, ${describeOrigin(member)}, and it is ${value}`,
      fix: `set ${member.property} if the driver needs it, or declare it for the compatible string with --types`,
    });
  }
}

function describeOrigin({ added, origin }: Member): string {
  if (origin !== "guess") return origin === "binding" ? "from its binding" : "from --types";
  return added === "tree" ? "guessed from the whole tree" : "guessed from its name and use";
}

/**
 * A driver that names the wrong struct no longer fails to compile: it reads its devices' values
 * with another layout.
 */
function checkName(
  { index, diagnostics }: Context,
  struct: DtdStruct,
  named: ReadonlyMap<string, DtdStruct>,
  devices: Devices,
): void {
  if (index.drivers.some(({ name }) => name === struct.name)) return;
  const isMeant = ({ driver, driverName }: NamedDevice) =>
    driver !== undefined && struct.files.includes(driver.file) && !named.has(driverName);
  const device = [...devices.values()].find(isMeant);
  if (!device) return;
  diagnostics.push({
    code: "struct-of-no-driver",
    severity: "warning",
    place: { ...lineOf(struct), node: pathOf(device.node) },
    message: `struct dtd_${struct.name} is named after no driver, and the values of this device are in struct dtd_${device.driverName}, so reading them as the first gives wrong ones`,
    fix: `write struct dtd_${device.driverName}`,
  });
}

/** No device has these structs, so their types need only compile, and one line is enough. */
function reportGuesses({ diagnostics }: Context, unused: readonly Struct[]): void {
  const guessed = unused.flatMap(({ name, members }) =>
    members.filter(({ added }) => added === "name").map((member) => `dtd_${name}.${member.name}`),
  );
  if (guessed.length === 0) return;
  diagnostics.push({
    code: "types-guessed",
    severity: "note",
    message: `in structs that no device has, the type is guessed for ${countOf(guessed.length, "member")}, such as ${guessed[0]}; the header marks each`,
    fix: "if a driver does not compile with one, set its type with --types",
  });
}
