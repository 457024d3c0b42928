import { fail } from "@ub/diagnostics";
import type { TreeNode } from "@ub/fdt";
import { formatCount } from "@ub/text";

/** U-Boot holds the index of a parent in a `short`. */
const MAX_DEVICES = 32_768;

/** Paths, and names made unique from them, repeat all their ancestors' names. */
const MAX_PATHS_MIB = 16;

/** Refuses, before any other work, devices that are too many or whose paths are too long. */
export function checkTreeSize(nodes: readonly TreeNode[]): void {
  const fix = "trim the tree to one phase, with --filter or U-Boot's build";
  if (nodes.length > MAX_DEVICES) {
    const message = `the tree has ${formatCount(nodes.length)} devices, past the limit of ${formatCount(MAX_DEVICES)}`;
    fail({ code: "too-many-devices", message, fix });
  }
  let total = 0;
  for (const node of nodes) {
    for (let at = node; at.parent; at = at.parent) total += 1 + at.name.length;
    if (total <= MAX_PATHS_MIB * 2 ** 20) continue;
    const message = `the paths of the devices together pass the limit of ${MAX_PATHS_MIB} MiB`;
    fail({ code: "too-many-devices", message, fix });
  }
}
