import { findNode } from "./tree/find";
import { createNode, listNodes } from "./tree/node";
import type { Tree, TreeNode } from "./tree/types";

/** A stage of U-Boot that runs before U-Boot proper. */
export type Phase = "spl" | "tpl" | "vpl";

/** Options of {@link filterTree}. */
export interface FilterTreeOptions {
  readonly phase: Phase;
  /** Properties to drop from every node, as `CONFIG_OF_SPL_REMOVE_PROPS` lists them. */
  readonly removeProps?: readonly string[] | undefined;
}

const EVERY_PHASE_TAG = "bootph-all";
const PHASE_TAGS = { spl: "bootph-pre-ram", tpl: "bootph-pre-sram", vpl: "bootph-verify" } as const;
const ALL_TAGS = [EVERY_PHASE_TAG, ...Object.values(PHASE_TAGS), "bootph-some-ram"];
const ALWAYS_KEPT = ["chosen", "config"];

/** The property that keeps a node in this phase alone, such as `bootph-pre-ram`. */
export function phaseTag(phase: Phase): string {
  return PHASE_TAGS[phase];
}

/**
 * Trims a tree for a boot phase, as U-Boot's build does. It keeps the nodes tagged for that phase
 * with their parents, `/chosen`, `/config` and the aliases of kept nodes, and drops the tags. The
 * result is a new tree, whose nodes keep their labels and places.
 */
export function filterTree(tree: Tree, options: FilterTreeOptions): Tree {
  const kept = selectNodes(tree, options.phase);
  const removed = new Set([...ALL_TAGS, ...(options.removeProps ?? [])]);

  // An /aliases that is kept for its own tag stays whole, like any other node.
  const aliases = tree.root.children.get("aliases");
  const trimmed = aliases && !kept.has(aliases) ? aliases : undefined;
  const liveAliases = new Set(
    [...(trimmed?.properties.keys() ?? [])].filter((name) => {
      const target = findNode(tree, name);
      return target !== undefined && kept.has(target);
    }),
  );
  if (trimmed && liveAliases.size > 0) kept.add(trimmed);

  const copy = (node: TreeNode, parent: TreeNode | undefined): TreeNode => {
    const twin = createNode(parent, node.name, node.place, node.labels);
    for (const [name, property] of node.properties) {
      if (removed.has(name) || (node === trimmed && !liveAliases.has(name))) continue;
      twin.properties.set(name, property);
    }
    for (const child of node.children.values()) if (kept.has(child)) copy(child, twin);
    return twin;
  };
  return { ...tree, root: copy(tree.root, undefined) };
}

function selectNodes({ root }: Tree, phase: Phase): Set<TreeNode> {
  const kept = new Set([root]);
  for (const node of listNodes(root)) {
    const wanted =
      node.properties.has(EVERY_PHASE_TAG) ||
      node.properties.has(phaseTag(phase)) ||
      (node.parent === root && ALWAYS_KEPT.includes(node.name));
    for (let at = node; wanted && !kept.has(at); at = at.parent!) kept.add(at);
  }
  return kept;
}
