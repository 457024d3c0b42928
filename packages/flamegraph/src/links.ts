/** Each node's first child and its next sibling, or -1. The root is the node after the last. */
export interface Links {
  readonly firsts: Int32Array;
  readonly nexts: Int32Array;
}

export function linkChildren(parents: Int32Array): Links {
  const root = parents.length;
  const firsts = new Int32Array(root + 1).fill(-1);
  const nexts = new Int32Array(root + 1).fill(-1);
  for (let node = root - 1; node >= 0; node--) {
    const parent = parents[node]! < 0 ? root : parents[node]!;
    nexts[node] = firsts[parent]!;
    firsts[parent] = node;
  }
  return { firsts, nexts };
}

export function sortChildren(
  { firsts, nexts }: Links,
  compare: (a: number, b: number) => number,
): void {
  for (let node = 0; node < firsts.length; node++) {
    if (firsts[node]! < 0 || nexts[firsts[node]!]! < 0) continue;
    const children: number[] = [];
    for (let child = firsts[node]!; child >= 0; child = nexts[child]!) children.push(child);
    firsts[node] = children.sort(compare).reduceRight((next, child) => {
      nexts[child] = next;
      return child;
    }, -1);
  }
}
