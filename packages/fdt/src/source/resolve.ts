import { MAX_BYTES, tooManyBytes } from "../limits";
import { joinNames } from "../tree/node";
import { setCell } from "../tree/values";
import { BytePool } from "./byte-pool";
import {
  type DraftNode,
  type DraftProperty,
  isPhandleReference,
  type Value,
  type ValueReference,
} from "./draft";
import type { Draft } from "./draft-tree";
import type { Phandles } from "./phandles";

/** Writes phandles and paths into the values that refer to them. Returns the nodes referred to. */
export function resolveReferences(
  nodes: readonly DraftNode[],
  { labels, isOverlay }: Draft,
  phandles: Phandles,
): Set<DraftNode> {
  const used = new Set<DraftNode>();
  const pool = new BytePool();

  const findTarget = (reference: ValueReference) => {
    // An overlay may use the phandle of any label in the base tree.
    const mayBeInBase =
      isOverlay && reference.kind === "phandle" && !reference.target.includes("/");
    const node = mayBeInBase ? labels.find(reference.target) : labels.require(reference);
    if (node) used.add(node);
    return node;
  };

  const writePhandle = (bytes: Uint8Array, reference: ValueReference) => {
    const node = findTarget(reference);
    if (node) setCell(bytes, reference.offset, phandles.of(node));
  };

  /** A path moves all that follows it, references included. */
  const insertPaths = (value: Value) => {
    let copied = 0;
    for (const reference of value.references) {
      pool.addBytes(value.bytes.subarray(copied, reference.offset));
      copied = reference.offset;
      reference.offset = pool.length;
      const node = reference.kind === "path" && findTarget(reference);
      if (node) pool.addAscii(`${joinNames(node)}\0`);
      if (pool.total + pool.length > MAX_BYTES) tooManyBytes(reference.place);
    }
    pool.addBytes(value.bytes.subarray(copied));
    value.bytes = pool.finish();
  };

  const resolve = ({ value, deleted }: DraftProperty) => {
    if (deleted || value.references.length === 0) return;
    const { references } = value;
    if (!references.every(isPhandleReference)) insertPaths(value);
    for (let i = 0; i < references.length; i++) {
      if (isPhandleReference(references[i]!)) writePhandle(value.bytes, references[i]!);
    }
  };

  for (const node of nodes) node.properties.all.forEach(resolve);
  return used;
}
