import { choiceArgument } from "@ub/text";

/** A stage of U-Boot that runs before U-Boot proper. */
export type Phase = "spl" | "tpl" | "vpl";

/**
 * The tags that count: `old` is `u-boot,dm-*`, up to v2023.04, and `new` is `bootph-*`. From
 * v2023.07 to v2025.10, a build with `CONFIG_OF_TAG_MIGRATE` honours `both`.
 */
export type PhaseTags = "new" | "old" | "both";

type Generation = Exclude<PhaseTags, "both">;

/** Each tag, by the stage that it asks for. */
export const TAGS = {
  all: { new: "bootph-all", old: "u-boot,dm-pre-reloc" },
  tpl: { new: "bootph-pre-sram", old: "u-boot,dm-tpl" },
  vpl: { new: "bootph-verify", old: "u-boot,dm-vpl" },
  spl: { new: "bootph-pre-ram", old: "u-boot,dm-spl" },
  proper: { new: "bootph-some-ram", old: "u-boot,dm-pre-proper" },
} as const;

/** The property that keeps a node in this phase alone, such as `bootph-pre-ram`. */
export function phaseTag(phase: Phase): string;
/** The same, in the newest generation of those that count. */
export function phaseTag(phase: Phase, tags: PhaseTags | undefined): string;
export function phaseTag(phase: Phase, tags?: PhaseTags): string {
  // `phases.map(phaseTag)` passes an index.
  const [newest] = generationsOf(typeof tags === "number" ? undefined : tags);
  return TAGS[phaseArgument(phase)][newest!];
}

/** The properties that keep a node in this phase: the tag for every phase, and its own. */
export function tagsOfPhase(phase: Phase, tags?: PhaseTags): string[] {
  const own = TAGS[phaseArgument(phase)];
  return generationsOf(tags).flatMap((generation) => [TAGS.all[generation], own[generation]]);
}

/** The tags that a build removes from the trimmed tree. None has removed the old one of `proper`. */
export function droppedTags(tags: PhaseTags | undefined): string[] {
  return generationsOf(tags)
    .flatMap((generation) => Object.values(TAGS).map((names) => names[generation]))
    .filter((tag) => tag !== TAGS.proper.old);
}

export function phaseArgument(phase: Phase): Phase {
  return choiceArgument("phase", phase, ["spl", "tpl", "vpl"]);
}

export function tagsArgument(tags: PhaseTags | undefined): PhaseTags {
  return choiceArgument("tags", tags ?? "new", ["new", "old", "both"]);
}

function generationsOf(tags: PhaseTags | undefined): readonly Generation[] {
  const chosen = tagsArgument(tags);
  return chosen === "both" ? ["new", "old"] : [chosen];
}
