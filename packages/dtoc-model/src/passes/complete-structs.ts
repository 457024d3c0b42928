import type { DtdStruct } from "@ub/driver-scan";
import { listNodes } from "@ub/fdt";
import { compareText } from "@ub/text";
import { toMemberName } from "../c-names";
import type { Context, Devices } from "../context";
import { groupBy } from "../group-by";
import { findDeclarations } from "../members/declared";
import { buildTargets } from "../members/phandles";
import { buildUnsetMember, type TypeSources } from "../members/unset-members";
import type { Member, Struct } from "../model";
import { compatibleTest, listMatches, namedStructsOf } from "../named-structs";
import { stringsOf } from "../raw-values";

/** Adds the structs that the source names and the members that it reads, where the devices give none. */
export function completeStructs(
  context: Context,
  devices: Devices,
  generated: readonly Struct[],
): Struct[] {
  const structs = new Map(generated.map((struct) => [struct.name, struct]));
  const findSources = sourceFinder(context, devices);
  for (const named of namedStructsOf(context.index)) {
    for (const file of named.files) context.sources.add(file);
    const name = generated.find(({ aliases }) => aliases.includes(named.name))?.name ?? named.name;
    const struct = structs.get(name) ?? { name, members: [], aliases: [], namedIn: named.file };
    const sources = findSources(name);
    const members = new Map(struct.members.map((member) => [member.name, member]));
    for (const read of [...named.members, ...listPromised(named, sources)]) {
      if (members.has(read.name)) continue;
      members.set(read.name, buildUnsetMember(context, sources, read));
    }
    structs.set(name, { ...struct, members: [...members.values()].sort(byProperty) });
  }
  return [...structs.values()].sort((a, b) => compareText(a.name, b.name));
}

const byProperty = (a: Member, b: Member) => compareText(a.property, b.property);

function sourceFinder(context: Context, devices: Devices): (struct: string) => TypeSources {
  const { index, types, tree, wholeTree = tree } = context;
  const targets = buildTargets({ ...context, tree: wholeTree }, new Map());
  const devicesOf = groupBy(devices.values(), (device) => device.driverName);
  const candidates = listNodes(wholeTree.root).map((node) => ({
    node,
    compatibles: stringsOf(node, "compatible"),
  }));
  return (struct) => {
    const fits = compatibleTest(index, struct);
    const others = candidates.filter(({ compatibles }) => compatibles.some(fits));
    const typed = (types?.members ?? []).flatMap(({ compatible }) => compatible ?? []).filter(fits);
    const unused = { compatibles: [...listMatches(index, struct), ...typed] };
    const users = [...(devicesOf.get(struct) ?? []), ...others, unused];
    const nodes = others.map(({ node }) => node);
    return { nodes, targets, declarations: findDeclarations(context, users) };
  };
}

/** An entry of `--types` for a compatible string gives a member whether or not a read is seen. */
function listPromised({ file, line }: DtdStruct, { declarations }: TypeSources) {
  const promised = [...declarations.overrides.values()].filter(({ compatible }) => compatible);
  return promised.map(
    ({ property }) => ({ name: toMemberName(property), use: "value", file, line }) as const,
  );
}
