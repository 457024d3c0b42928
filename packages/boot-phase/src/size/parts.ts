import type { Model } from "@ub/dtoc-model";
import { compareText } from "@ub/text";
import type { BootPhase, PhaseNode } from "../types";
import {
  DEVICE_DATA,
  LINKER_SUBSYSTEM,
  LIST_ENTRY,
  NO_SUBSYSTEM,
  SUBSYSTEMS,
  TREE_SUBSYSTEM,
} from "./facts";
import type { Share } from "./shares";
import type { SizePart } from "./types";

/** Gives the program's bytes their subsystems, and with of-platdata, its devices' data their nodes. */
export function classifyShares(shares: readonly Share[], model: Model | undefined): SizePart[] {
  const paths = new Map(model?.devices.map(({ name, path }) => [name, path]));
  return shares.map(({ kind, name, bytes, file, byLinker }) => {
    if (byLinker) return { kind, name, bytes, subsystem: LINKER_SUBSYSTEM };
    const node =
      kind === "code" || kind === "bss" ? undefined : paths.get(DEVICE_DATA.exec(name)?.[1] ?? "");
    if (node !== undefined)
      return { kind: "tree", name: node, bytes, subsystem: TREE_SUBSYSTEM, node };
    const subsystem = file === undefined ? NO_SUBSYSTEM : subsystemOf(file);
    const isGenerated = subsystem === TREE_SUBSYSTEM && kind !== "bss";
    return { kind: isGenerated ? "tree" : kind, name, bytes, subsystem, ...(file && { file }) };
  });
}

function subsystemOf(file: string): string {
  for (const [pattern, name] of SUBSYSTEMS) {
    const folder = pattern.exec(file)?.[0];
    if (folder) return folder.replace(pattern, name);
  }
  return file.split("/")[0]!;
}

/** Names each part's driver, joins the parts that are then alike, and puts the largest first. */
export function finishParts(phase: BootPhase, parts: readonly SizePart[]): SizePart[] {
  const linked = new Map<string | undefined, string[]>();
  for (const { name, file } of parts) {
    const [, list, driver] = LIST_ENTRY.exec(name) ?? [];
    if (list === "driver" && file) linked.set(file, [...(linked.get(file) ?? []), driver!]);
  }
  const labelOf = (file: string | undefined) => linked.get(file)?.toSorted(compareText).join(", ");
  const driverOf = (node: PhaseNode | undefined): string | undefined => {
    // What is below a device and is none itself, such as a pin group, is that driver's data.
    if (node?.state === "data") return driverOf(node.parent);
    return node?.state === "device" ? (labelOf(node.driver?.file) ?? node.driver?.name) : undefined;
  };

  const joined = new Map<string, SizePart>();
  for (const part of parts.filter(({ bytes }) => bytes > 0)) {
    const { kind, name, file, node } = part;
    const driver = node === undefined ? labelOf(file) : driverOf(phase.nodes.get(node));
    const key = [kind, name, file].join("\0");
    const bytes = part.bytes + (joined.get(key)?.bytes ?? 0);
    joined.set(key, { ...part, bytes, ...(driver !== undefined && { driver }) });
  }
  return [...joined]
    .sort(([keyA, a], [keyB, b]) => b.bytes - a.bytes || compareText(keyA, keyB))
    .map(([, part]) => part);
}

export function sumBytes(items: readonly { readonly bytes: number }[]): number {
  return items.reduce((total, { bytes }) => total + bytes, 0);
}
