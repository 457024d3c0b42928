import { pathOf, placeOf, type TreeNode } from "@ub/fdt";
import type { Context, Devices, NamedDevice } from "../context";
import { groupBy } from "../group-by";
import { explainNonDevice, tagPattern } from "../non-device";

/** The children of each node that has devices below it, in the order of their indexes. */
export type Families = ReadonlyMap<TreeNode | undefined, readonly NamedDevice[]>;

/** Groups the devices by parent, and reports the parents that they need and lack. */
export function linkParents(context: Context, devices: Devices): Families {
  const families = groupBy(devices.values(), ({ node }) => node.parent);
  for (const [node, children] of families) {
    if (node?.parent && !devices.has(node)) checkOrphans(context, node, children);
  }
  return families;
}

/**
 * A bound device with no parent goes under the root, but it still needs the parent's cell counts.
 */
function checkOrphans(context: Context, parent: TreeNode, children: readonly NamedDevice[]): void {
  const { why, fix } = explainNonDevice(context, parent);
  for (const { node } of children) {
    if (!context.instantiate && !lacksCellCounts(node)) continue;
    const need = context.instantiate ? "" : " to read reg";
    context.diagnostics.push({
      code: "missing-parent",
      severity: "error",
      place: placeOf(node),
      message: `the device requires parent node ${pathOf(parent)}${need}, which is no device: ${why}`,
      fix: `${fix}, or remove the ${tagPattern(context.tags)} tag that keeps this node in the phase`,
    });
  }
}

/** Whether a node has `reg` under a parent whose `#address-cells` was trimmed with all the rest. */
export function lacksCellCounts({ parent, properties }: TreeNode): boolean {
  return properties.has("reg") && parent?.parent !== undefined && parent.properties.size === 0;
}
