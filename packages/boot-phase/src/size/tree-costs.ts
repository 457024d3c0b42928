import { DiagnosticError } from "@ub/diagnostics";
import { buildModel, type Member, type Model, type Struct } from "@ub/dtoc-model";
import type { Property, TreeNode } from "@ub/fdt";
import type { BootPhase } from "../types";

const TAG_BYTES = 4;
const PROPERTY_HEADER_BYTES = 12;

const roundUp = (bytes: number, step: number) => Math.ceil(bytes / step) * step;

/** What a property takes in a blob. Its name is kept once, apart. */
export function bytesOfProperty({ value }: Property): number {
  return PROPERTY_HEADER_BYTES + roundUp(value.length, TAG_BYTES);
}

/** What a node takes in a blob, without its children. */
export function bytesOfNode({ name, properties }: TreeNode): number {
  const own = 2 * TAG_BYTES + roundUp(name.length + 1, TAG_BYTES);
  return [...properties.values()].reduce((sum, one) => sum + bytesOfProperty(one), own);
}

/** What dtoc makes of the phase's tree; `undefined` if it refuses it. */
export function modelOf(phase: BootPhase): Model | undefined {
  const { tree, source, name, tags } = phase;
  try {
    return buildModel(tree, source.index, { phase: name, tags, allowOldSource: true }).model;
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

/** What a member takes in the struct of each device. */
export function bytesOfMember(member: Member, pointerBytes: number): number {
  const { type, length = 1, args = 0 } = member;
  return length * alignmentOf(member, pointerBytes) * (type === "phandle" ? 1 + args : 1);
}

export function bytesOfStruct({ members }: Struct, pointerBytes: number): number {
  let [bytes, widest] = [0, 1];
  for (const member of members) {
    const alignment = alignmentOf(member, pointerBytes);
    bytes = roundUp(bytes, alignment) + bytesOfMember(member, pointerBytes);
    widest = Math.max(widest, alignment);
  }
  return roundUp(bytes, widest);
}

function alignmentOf({ type }: Member, pointerBytes: number): number {
  if (type === "string") return pointerBytes;
  return type === "bool" ? 1 : type === "phandle" ? 4 : Number(type.slice(1)) / 8;
}
