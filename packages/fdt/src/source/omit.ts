import { type DraftNode, deleteNode, liveNodes, type Reference } from "./draft";
import type { Draft } from "./draft-tree";
import type { Problems } from "./problems";

/** Obeys `/omit-if-no-ref/`. As in dtc, a reference to a child does not save its parent. */
export function omitUnusedNodes(
  draft: Draft,
  isWanted: (node: DraftNode) => boolean,
  problems: Problems,
): void {
  const unused = liveNodes(draft.root).filter((node) => node.omitIfUnused && !isWanted(node));
  const losesWantedNode = unused.some((node) => liveNodes(node).some(isWanted));
  const resolved = losesWantedNode ? resolvedReferences(draft) : [];
  unused.forEach(deleteNode);
  for (const { holder, reference } of resolved) {
    if (holder.deleted || draft.labels.find(reference.target)) continue;
    const problem = {
      code: "reference-omitted",
      place: reference.place,
      message: `'${reference.target}' is left out of the tree, along with a parent that nothing refers to`,
      fix: "remove /omit-if-no-ref/ from that parent",
    };
    // An overlay would ask the base tree for the node, which it can do only by label.
    if (draft.isOverlay && reference.target.includes("/")) problems.error(problem);
    else problems.warn(problem);
  }
}

function resolvedReferences({
  root,
  labels,
}: Draft): { holder: DraftNode; reference: Reference }[] {
  return liveNodes(root).flatMap((holder) =>
    holder.properties
      .live()
      .flatMap(({ value }) => value.references)
      .filter(({ target }) => labels.find(target))
      .map((reference) => ({ holder, reference })),
  );
}
