import {
  filterTree,
  listNodes,
  type Phase,
  type PhaseTags,
  readBlob,
  removeProperty,
  type Tree,
  writeBlob,
} from "@ub/fdt";
import { type BuildConfig, type SourceLayout, tagsInUse, textOption } from "@ub/kbuild";

/** How one build trims its tree. */
export interface Trimming {
  readonly phase: Phase;
  readonly tags: PhaseTags;
  readonly bareParents: boolean | undefined;
  readonly removeProps: readonly string[];
  /** A tag that would keep a node, but for the configuration. */
  readonly ignoredTag: string | undefined;
}

export function trimmingOf(phase: Phase, layout: SourceLayout, config: BuildConfig): Trimming {
  const lists = ["CONFIG_OF_SPL_REMOVE_PROPS"];
  // A phase's tree is made from that of U-Boot proper.
  if (config.has("CONFIG_OF_DTB_PROPS_REMOVE")) lists.push("CONFIG_OF_REMOVE_PROPS");
  // Rockchip's tree has this option.
  const isMinimal = phase === "spl" && config.has("CONFIG_SPL_DTB_MINIMUM");
  return {
    phase,
    tags: tagsInUse(layout, config) ?? "new",
    bareParents: layout.bareParents,
    removeProps: [
      ...new Set(lists.flatMap((list) => textOption(config, list).match(/\S+/g) ?? [])),
    ],
    ignoredTag: isMinimal ? "u-boot,dm-pre-reloc" : undefined,
  };
}

export function trimTree(tree: Tree, trimming: Trimming): Tree {
  const { ignoredTag } = trimming;
  if (ignoredTag === undefined) return filterTree(tree, trimming);
  const copy = readBlob(writeBlob(tree));
  for (const node of listNodes(copy.root)) {
    if (node.properties.has(ignoredTag)) removeProperty(node, ignoredTag);
  }
  return filterTree(copy, trimming);
}
