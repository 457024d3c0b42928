import { pathOf, phaseTag, type TreeNode } from "@ub/fdt";
import type { Context } from "./context";
import { stringsOf } from "./raw-values";

export function statusOf(node: TreeNode): string {
  return node.properties.has("status") ? stringsOf(node, "status").join(", ") : "okay";
}

export function isDisabled(node: TreeNode): boolean {
  return statusOf(node) === "disabled";
}

/** Says why a node of the tree is no device, and how to make it one. */
export function explainNonDevice(context: Context, node: TreeNode): { why: string; fix: string } {
  const path = pathOf(node);
  if (!node.parent) {
    return { why: "the root is a device only with -i", fix: "refer to another node" };
  }
  if (node.properties.size === 0) {
    return {
      why: "it has no properties, as if they were trimmed from this phase",
      fix: `add ${tagToAdd(context)} to ${path} and see that it has a compatible string`,
    };
  }
  if (isDisabled(node) && !context.includeDisabled) {
    return { why: "it is disabled", fix: `set status = "okay" in ${path}` };
  }
  return { why: "it has no compatible string", fix: `give ${path} a compatible string` };
}

/** The tag that keeps a node in this phase. */
export function tagToAdd({ phase, tags }: Pick<Context, "phase" | "tags">): string {
  return phase === undefined ? `the ${tagPattern(tags)} tag of this phase` : phaseTag(phase, tags);
}

export function tagPattern(tags: Context["tags"]): string {
  return tags === "old" ? "u-boot,dm-*" : "bootph-*";
}
