import type { CallTree } from "@ub/call-tree";
import { EventKind } from "@ub/trace-format";
import type { EventSource } from "./event-text";

/** Plays each stack of at least `minTimeUs` as one call that lasts as long as all of its calls. */
export function mergedCalls(tree: CallTree, minTimeUs: number): EventSource {
  const kinds: number[] = [];
  const functions: number[] = [];
  const timesUs: number[] = [];
  const push = (kind: number, stack: number, timeUs: number) => {
    kinds.push(kind);
    functions.push(tree.functions[stack]!);
    timesUs.push(timeUs);
  };
  const open: { stack: number; endUs: number }[] = [];
  const closeDownTo = (depth: number) => {
    for (const { stack, endUs } of open.splice(depth).reverse()) push(EventKind.exit, stack, endUs);
  };

  for (const [stack, totalUs] of tree.totalUs.entries()) {
    if (totalUs < minTimeUs) continue;
    closeDownTo(tree.depths[stack]!);
    const nowUs = timesUs.at(-1) ?? 0;
    open.push({ stack, endUs: nowUs + totalUs });
    push(EventKind.entry, stack, nowUs);
  }
  closeDownTo(0);
  const batch = { length: kinds.length, kinds, functions, timesUs };
  return { names: tree.names, startUs: 0, events: () => [batch] };
}
