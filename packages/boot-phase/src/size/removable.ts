import type { Model } from "@ub/dtoc-model";
import { findNode, listNodes, readBlob, removeNode, removeProperty, writeBlob } from "@ub/fdt";
import { listPhases } from "@ub/kbuild";
import { compareText } from "@ub/text";
import { buildBootPhase, hasTree } from "../build-phase";
import type { BootPhase, PhaseNode } from "../types";
import { listBuiltFiles } from "./built-source";
import { ALWAYS_READ, LISTED_NODES } from "./facts";
import { findMentions, type PhaseMentions } from "./mentions";
import { sumBytes } from "./parts";
import { findSpareNodes } from "./spare-nodes";
import { bytesOfMember, bytesOfProperty, modelOf } from "./tree-costs";
import type { Removable, RemovableProperty, SizePart } from "./types";

/** What {@link findRemovable} goes by. */
export interface Evidence {
  readonly parts: readonly SizePart[];
  readonly mentions: PhaseMentions;
  /** Only for a phase with of-platdata. */
  readonly model: Model | undefined;
  readonly pointerBytes: number;
}

export const NOTHING_REMOVABLE: Removable = { bytes: 0, nodes: [], properties: [] };

/** Lists what a phase's tree carries that its code cannot be using. */
export function findRemovable(phase: BootPhase, evidence: Evidence): Removable {
  const { parts, mentions, model } = evidence;
  const isRead = readerOf(phase, model, mentions);
  const linked = new Set(
    parts.flatMap(({ file, driver }) => (file && driver ? driver.split(", ") : [])),
  );
  const bound = model?.devices.filter(({ driver }) => linked.has(driver)).map(({ path }) => path);
  const spare = findSpareNodes(phase, mentions.inImage, isRead, new Set(bound));
  const goneWith = (path: string) =>
    spare.find((top) => path === top.path || path.startsWith(`${top.path}/`));
  const nodes = spare
    .map((top) => ({
      path: top.path,
      reason: top.state === "disabled" ? ("disabled" as const) : ("no-driver" as const),
      bytes: sumBytes(parts.filter(({ node }) => node !== undefined && goneWith(node) === top)),
    }))
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => b.bytes - a.bytes || compareText(a.path, b.path));

  const isReadElsewhere = otherReaders(phase);
  const byName = new Map<string, RemovableProperty>();
  const staying = [...phase.nodes.values()].filter(({ kept, path }) => kept && !goneWith(path));
  for (const { name, bytes } of staying.flatMap((node) => costsOf(node, evidence))) {
    if (isRead(name) || isReadElsewhere(name)) continue;
    const reason = !model && mentions.inSource(name) ? "unlinked" : "unnamed";
    const known = byName.get(name) ?? { nodes: 0, bytes: 0 };
    byName.set(name, { name, reason, nodes: known.nodes + 1, bytes: known.bytes + bytes });
  }
  const properties = [...byName.values()].sort(
    (a, b) => b.bytes - a.bytes || compareText(a.name, b.name),
  );
  const bytes = model ? sumBytes(nodes) + sumBytes(properties) : savedInBlob(phase, nodes, byName);
  return { bytes, nodes, properties };
}

/** Tells the properties that a phase may read: by name, or as members of dtoc's structs. */
function readerOf(phase: BootPhase, model: Model | undefined, mentions?: PhaseMentions) {
  const listed = new Set(
    LISTED_NODES.flatMap((path) => [...(phase.nodes.get(path)?.kept?.properties.keys() ?? [])]),
  );
  if (!model) {
    const { inImage } = mentions ?? findMentions(phase);
    return (name: string) => ALWAYS_READ.test(name) || listed.has(name) || inImage(name);
  }
  const texts = listBuiltFiles(phase).map((file) => phase.source.read(file) ?? "");
  const words = new Set(texts.flatMap((text) => text.match(/(?<=[.>]\s*)[A-Za-z_]\w*/g) ?? []));
  const members = model.structs.flatMap((struct) => struct.members);
  const unread = new Set(members.flatMap((one) => (words.has(one.name) ? [] : one.property)));
  return (name: string) => !unread.has(name);
}

/** One option removes a property from every phase, so the others have a say. */
function otherReaders({ name, source, wholeTree, config }: BootPhase): (name: string) => boolean {
  const readers = listPhases(config)
    .filter((other) => other !== name && hasTree(config, other))
    .map((other) => {
      const phase = buildBootPhase(source, wholeTree, { config, phase: other });
      const present = new Set(
        listNodes(phase.tree.root).flatMap((node) => [...node.properties.keys()]),
      );
      const isRead = readerOf(phase, phase.usesPlatdata ? modelOf(phase) : undefined);
      return (property: string) => present.has(property) && isRead(property);
    });
  return (property) => readers.some((reads) => reads(property));
}

function costsOf({ kept, path }: PhaseNode, { model, pointerBytes }: Evidence) {
  if (!model) {
    return [...kept!.properties.values()].map((one) => ({
      name: one.name,
      bytes: bytesOfProperty(one),
    }));
  }
  const driver = model.devices.find((device) => device.path === path)?.driver;
  const members = model.structs.find(({ name }) => name === driver)?.members ?? [];
  return members.map((one) => ({ name: one.property, bytes: bytesOfMember(one, pointerBytes) }));
}

function savedInBlob(
  { tree }: BootPhase,
  nodes: readonly { readonly path: string }[],
  properties: ReadonlyMap<string, unknown>,
): number {
  const blob = writeBlob(tree);
  const copy = readBlob(blob);
  for (const { path } of nodes) removeNode(findNode(copy, path)!);
  for (const node of listNodes(copy.root)) {
    for (const name of [...node.properties.keys()])
      if (properties.has(name)) removeProperty(node, name);
  }
  return blob.length - writeBlob(copy).length;
}
