import { MAX_BYTES, tooManyBytes } from "../limits";
import { joinNames } from "../tree/node";
import { BytePool } from "./byte-pool";
import type { DraftNode, Value, ValueReference } from "./draft";
import type { Draft } from "./parse";
import type { Phandles } from "./phandles";
import { UNRESOLVED_PHANDLE } from "./value";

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

  const resolve = (value: Value) => {
    let copied = 0;
    for (const reference of value.references) {
      const node = findTarget(reference);
      pool.addBytes(value.bytes.subarray(copied, reference.offset));
      copied = reference.offset;
      // A path moves all that follows it, and an overlay's fixups need the final offsets.
      reference.offset = pool.length;
      if (reference.kind === "phandle") {
        pool.addNumber(node ? phandles.of(node) : UNRESOLVED_PHANDLE, 4);
        copied += 4;
      } else if (node) {
        pool.addAscii(`${joinNames(node)}\0`);
        if (pool.total + pool.length > MAX_BYTES) tooManyBytes(reference.place);
      }
    }
    pool.addBytes(value.bytes.subarray(copied));
    value.bytes = pool.finish();
  };

  for (const node of nodes) {
    for (const { value, deleted } of node.properties.all) {
      if (!deleted && value.references.length > 0) resolve(value);
    }
  }
  return used;
}
