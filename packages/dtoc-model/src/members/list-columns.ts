import { pathOf, placeOf, tagsOfPhase } from "@ub/fdt";
import { compareText } from "@ub/text";
import { toMemberName } from "../c-names";
import type { Context, NamedDevice } from "../context";
import { groupBy } from "../group-by";
import type { Column } from "./column";
import type { Declarations } from "./declared";

const NOT_MEMBERS = ["compatible", "linux,phandle", "phandle", "status"];

/** The properties that become the members of one driver's struct, in the order of their names. */
export function listColumns(
  context: Context,
  devices: readonly NamedDevice[],
  declarations: Declarations,
): Column<NamedDevice>[] {
  const uses = devices.flatMap((device) =>
    [...device.node.properties.values()].map(({ name, value }) => ({ name, device, value })),
  );
  const isMember = memberTest(context);
  const byMember = new Map<string, Column<NamedDevice>>();
  for (const [property, ofProperty] of groupBy(uses, (use) => use.name)) {
    if (!isMember(property)) continue;
    const column = { property, uses: ofProperty };
    const name = toMemberName(property);
    const rival = byMember.get(name);
    if (rival) reportClash(context, name, rival, column);
    else byMember.set(name, column);
  }
  for (const property of listPromised(declarations).filter(isMember)) {
    const name = toMemberName(property);
    if (!byMember.has(name)) byMember.set(name, { property, uses: [] });
  }
  return [...byMember.values()].sort((a, b) => compareText(a.property, b.property));
}

/** Of the tags, U-Boot's dtoc leaves out only those of SPL and TPL that its own tree goes by. */
function memberTest({ tags }: Context): (property: string) => boolean {
  const leftOut = [...NOT_MEMBERS, ...tagsOfPhase("spl", tags), ...tagsOfPhase("tpl", tags)];
  return (property) => !property.startsWith("#") && !leftOut.includes(property);
}

/** The properties that get a member even if no node sets them. */
function listPromised({ overrides, bindings }: Declarations): string[] {
  const named = [...overrides.values()].filter(({ compatible }) => compatible !== undefined);
  const flags = [...bindings].filter(([, { type }]) => type.kind === "flag");
  return [
    ...named.map(({ property }) => property),
    ...flags.map(([property]) => property).filter((property) => !property.startsWith("bootph-")),
  ];
}

function reportClash(
  context: Context,
  member: string,
  first: Column,
  second: Column<NamedDevice>,
): void {
  const { node, driverName } = second.uses[0]!.device;
  const other = `${first.property} of ${pathOf(first.uses[0]!.device.node)}`;
  context.diagnostics.push({
    code: "member-name-clash",
    severity: "error",
    place: placeOf(node, second.property),
    message: `this property and ${other} both become the member ${member} of struct dtd_${driverName}`,
    fix: "rename one, or list one in CONFIG_OF_SPL_REMOVE_PROPS",
  });
}
