import type { Uclass } from "@ub/driver-scan";
import { findNode, placeOf, type TreeNode } from "@ub/fdt";
import type { ClassifiedDevice, Context } from "../context";
import { groupBy } from "../group-by";
import { stringsOf } from "../raw-values";

/** A uclass's name and a number, short enough for an `int` with room to count on from it. */
const NUMBERED_ALIAS = /^(.*\D)(\d{1,9})$/s;

interface Alias {
  readonly stem: string;
  readonly number: number;
  readonly property: string;
}

/**
 * Gives each device its sequence number in its uclass: that of its alias, or else the next after
 * the highest in use. `devices` is in the tree's order.
 */
export function numberDevices(
  context: Context,
  devices: readonly ClassifiedDevice[],
): ReadonlyMap<TreeNode, number> {
  const aliases = groupBy(listAliases(context), (alias) => alias.stem);
  const numbers = new Map<TreeNode, number>();
  for (const [uclass, members] of groupBy(devices, (device) => device.uclass)) {
    if (!uclass) continue;
    const own = aliases.get(uclass.name) ?? [];
    const aliased = new Map(own.map((alias) => [resolve(context, uclass, alias), alias.number]));
    // An alias keeps its number from others even if its node is no device of this uclass.
    let highest = own.reduce((most, { number }) => Math.max(most, number), -1);
    for (const { node } of members) numbers.set(node, aliased.get(node) ?? ++highest);
  }
  return numbers;
}

function listAliases({ tree }: Context): Alias[] {
  const properties = tree.root.children.get("aliases")?.properties.keys() ?? [];
  return [...properties].flatMap((property) => {
    const [, stem, digits] = NUMBERED_ALIAS.exec(property) ?? [];
    return stem === undefined ? [] : [{ stem, number: Number(digits), property }];
  });
}

function resolve(context: Context, uclass: Uclass, { property }: Alias): TreeNode | undefined {
  const aliases = context.tree.root.children.get("aliases")!;
  const [path = ""] = stringsOf(aliases, property);
  const node = findNode(context.tree, path);
  // Without instances, the numbers are not part of the generated code.
  if (!node && context.instantiate) {
    context.diagnostics.push({
      code: "dangling-alias",
      severity: "warning",
      place: placeOf(aliases, property),
      message: `no node has the path "${path}", so no ${uclass.name} device gets this number`,
      fix: "correct the path, or remove the alias",
    });
  }
  return node;
}
