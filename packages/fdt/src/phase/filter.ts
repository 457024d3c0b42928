import type { Diagnostic } from "@ub/diagnostics";
import { booleanOption, checkOptions, stringsArgument } from "@ub/text";
import { checkTree } from "../tree/arguments";
import { findNode } from "../tree/find";
import { createNode, listNodes, placeOf } from "../tree/node";
import type { Tree, TreeNode } from "../tree/types";
import {
  droppedTags,
  type Phase,
  type PhaseTags,
  phaseArgument,
  TAGS,
  tagsArgument,
  tagsOfPhase,
} from "./tags";

/** Options of {@link filterTree} and {@link findIgnoredTags}. */
export interface FilterTreeOptions {
  readonly phase: Phase;
  /** Properties to drop from every node, as `CONFIG_OF_SPL_REMOVE_PROPS` lists them. */
  readonly removeProps?: readonly string[] | undefined;
  /** Which generation of tags counts. The default is `new`. */
  readonly tags?: PhaseTags | undefined;
  /**
   * Whether a parent with no tag of its own loses its properties, as it does before v2024.04. By
   * default it does only with `old` tags.
   */
  readonly bareParents?: boolean | undefined;
}

/** The nodes of a phase. */
interface Selection {
  readonly kept: Set<TreeNode>;
  /** Those of them that keep their properties. */
  readonly whole: ReadonlySet<TreeNode>;
}

const ALWAYS_KEPT = ["chosen", "config"];

/**
 * Trims a tree for a boot phase, as U-Boot's build does. It keeps the nodes tagged for that phase
 * with their parents, `/chosen`, `/config` and the aliases of kept nodes, and drops the tags. The
 * result is a new tree, whose nodes keep their labels and places. {@link findIgnoredTags} gives
 * the warnings.
 */
export function filterTree(tree: Tree, options: FilterTreeOptions): Tree {
  const { kept, whole } = selectNodes(tree, options);
  // CONFIG_OF_SPL_REMOVE_PROPS is one string of names, which keeps its quotes in a .config file.
  const removeProps = stringsArgument("removeProps", options.removeProps).flatMap((names) =>
    names.split(/[\s"]+/),
  );
  const removed = new Set([...droppedTags(options.tags), ...removeProps]);

  // An /aliases that is kept for its own tag stays whole, like any other node.
  const aliases = tree.root.children.get("aliases");
  const trimmed = aliases && !whole.has(aliases) ? aliases : undefined;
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
      const stays = node === trimmed ? liveAliases.has(name) : whole.has(node);
      if (stays && !removed.has(name)) twin.properties.set(name, property);
    }
    for (const child of node.children.values()) if (kept.has(child)) copy(child, twin);
    return twin;
  };
  return { ...tree, root: copy(tree.root, undefined) };
}

/**
 * Warns of each node that {@link filterTree} leaves out or empties although it is tagged for the
 * phase, because its tag is of the generation that does not count.
 */
export function findIgnoredTags(tree: Tree, options: FilterTreeOptions): Diagnostic[] {
  const { kept, whole } = selectNodes(tree, options);
  const phase = phaseArgument(options.phase);
  const [counted, ignored] =
    tagsArgument(options.tags) === "old" ? (["old", "new"] as const) : (["new", "old"] as const);
  return listNodes(tree.root).flatMap((node): Diagnostic[] => {
    const tag = [TAGS.all, TAGS[phase]].find((names) => node.properties.has(names[ignored]));
    if (!tag || whole.has(node)) return [];
    const loss = kept.has(node) ? "loses its properties in" : "is left out of";
    return [
      {
        code: "phase-tag-ignored",
        severity: "warning",
        place: placeOf(node, tag[ignored]),
        message: `this node ${loss} ${phase.toUpperCase()}: ${tag[ignored]} is the ${ignored} name of ${tag[counted]}, and only the ${counted} tags count`,
        fix: `write ${tag[counted]}, or give --tags both if your U-Boot honours it`,
      },
    ];
  });
}

function selectNodes(tree: Tree, options: FilterTreeOptions): Selection {
  checkTree(tree);
  checkOptions(options);
  const tags = tagsArgument(options.tags);
  const bareParents = booleanOption("bareParents", options.bareParents) ?? tags === "old";
  const keepers = tagsOfPhase(options.phase, tags);

  const { root } = tree;
  const wanted = listNodes(root).filter(
    (node) =>
      keepers.some((tag) => node.properties.has(tag)) ||
      (node.parent === root && ALWAYS_KEPT.includes(node.name)),
  );
  const kept = new Set([root]);
  for (const node of wanted) for (let at = node; !kept.has(at); at = at.parent!) kept.add(at);
  return { kept, whole: new Set(bareParents ? [root, ...wanted] : kept) };
}
