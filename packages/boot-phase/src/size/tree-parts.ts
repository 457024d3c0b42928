import { DiagnosticError } from "@ub/diagnostics";
import { listNodes, pathOf, readBlob, type Tree } from "@ub/fdt";
import type { ElfSection } from "@ub/symbols";
import { TREE_SUBSYSTEM } from "./facts";
import type { Image } from "./image";
import { bytesOfNode } from "./tree-costs";
import type { SizePart } from "./types";

/** A devicetree that is linked into a section, as with `CONFIG_OF_EMBED`. */
export interface Embedded {
  readonly section: ElfSection;
  readonly start: number;
  readonly end: number;
  readonly blob: Uint8Array;
}

const MAGIC = 0xd00dfeed;
const HEADER_BYTES = 40;
const STRINGS_SIZE_AT = 32;

export function findEmbedded({ sections }: Image): Embedded | undefined {
  for (const { section, bytes } of sections) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let start = 0; start + HEADER_BYTES <= bytes.length; start += 4) {
      if (view.getUint32(start) !== MAGIC) continue;
      const blob = bytes.subarray(start, start + view.getUint32(start + 4));
      if (treeIn(blob)) return { section, start, end: start + blob.length, blob };
    }
  }
  return undefined;
}

/** Splits a devicetree by node. Anything else, such as a FIT of several trees, is one part. */
export function listTreeParts(blob: Uint8Array): SizePart[] {
  const part = (name: string, bytes: number) =>
    ({ kind: "tree", name, bytes, subsystem: TREE_SUBSYSTEM }) as const;
  const tree = treeIn(blob);
  if (!tree || (tree.root.children.has("images") && tree.root.children.has("configurations"))) {
    return [part("(appended devicetrees)", blob.length)];
  }
  const nodes = listNodes(tree.root).map((node) => {
    const path = pathOf(node);
    return { ...part(path, bytesOfNode(node)), node: path };
  });
  const names = new DataView(blob.buffer, blob.byteOffset).getUint32(STRINGS_SIZE_AT);
  const rest = nodes.reduce((left, { bytes }) => left - bytes, blob.length - names);
  return [...nodes, part("(property names)", names), part("(header)", rest)];
}

function treeIn(blob: Uint8Array): Tree | undefined {
  try {
    return readBlob(blob);
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}
