import { phaseTag, tagsOfPhase } from "@ub/fdt";
import { listPhases, textOption } from "@ub/kbuild";
import { checkShape } from "@ub/text";
import { referenceTo } from "../origins";
import type { BootPhase, PhaseNode } from "../types";
import { TAG_OF_PROPER } from "./facts";
import { checkSize } from "./rows";
import type { PhaseSize } from "./types";

const OPTION = "CONFIG_OF_SPL_REMOVE_PROPS";
/** A name with any other character could end the string, the comment or the shell's word that it is put in. */
const PLAIN_NAME = /^[\w,.+/@-]+$/;

/**
 * Writes how to drop what could go from some phases of one board: a fragment for the end of its
 * `-u-boot.dtsi`, with the option to set in a comment. It is empty if nothing could go.
 */
export function formatSizeFix(
  measured: Iterable<{ readonly phase: BootPhase; readonly size: PhaseSize }>,
): string {
  checkShape("measured", measured, "a list of { phase, size }", [Symbol.iterator as never]);
  const properties = new Set<string>();
  const leaving = new Map<string, { node: PhaseNode; phases: BootPhase[] }>();
  let set: string[] = [];
  for (const one of measured) {
    checkShape("each of measured", one, "{ phase, size }", ["phase", "size"]);
    const { phase, size } = one;
    checkSize("each size of measured", size);
    set = textOption(phase.config, OPTION).match(/\S+/g) ?? [];
    for (const { name } of size.removable.properties)
      if (PLAIN_NAME.test(name)) properties.add(name);
    const nodes = size.removable.nodes.flatMap(({ path }) => phase.nodes.get(path) ?? []);
    for (const node of nodes) {
      nodes.push(...node.children);
      leaving.set(node.path, { node, phases: [...(leaving.get(node.path)?.phases ?? []), phase] });
    }
  }
  const words = [...set, ...properties];
  const option = `/*\n * In the board's defconfig:\n * ${OPTION}="${words.join(" ")}"\n */\n`;
  const fragments = [...leaving.values()].flatMap(({ node, phases }) => untag(node, phases));
  return [...(properties.size > 0 ? [option] : []), ...fragments].join("\n");
}

/** Takes a node out of some phases, and keeps it in the others. */
function untag(one: PhaseNode, phases: readonly BootPhase[]): string[] {
  const { config, tags } = phases[0]!;
  const isSet = (tag: string) => one.node.properties.has(tag);
  const gone = [...new Set(phases.flatMap(({ name }) => tagsOfPhase(name, tags).filter(isSet)))];
  const reference = gone.length > 0 ? referenceTo(phases[0]!, one) : undefined;
  if (!reference) return [];
  const others = listPhases(config).filter(
    (other) =>
      !phases.some(({ name }) => name === other) &&
      tagsOfPhase(other, tags).some((tag) => gone.includes(tag)),
  );
  const added = [
    ...others.map((other) => phaseTag(other, tags)),
    TAG_OF_PROPER[tags === "old" ? "old" : "new"],
  ];
  const lines = [
    ...gone.map((tag) => `/delete-property/ ${tag};`),
    ...added.filter((tag) => !isSet(tag)).map((tag) => `${tag};`),
  ];
  return [`${reference} {\n${lines.map((line) => `\t${line}\n`).join("")}};\n`];
}
