import { formatCount } from "@ub/text";
import { MAX_FRAMES, refuseSize } from "./limits";

/** A growing tree in which a parent has one child of each name. A node comes after its parent. */
export class NameTree {
  count = 0;
  readonly names: string[] = [];
  /** For each node, an index into `names`. */
  readonly functions: Int32Array;
  /** For each node; -1 at the top. */
  readonly parents: Int32Array;
  private readonly functionByName = new Map<string, number>();
  /** A hash table of chains. Both hold a node plus 1, so that 0 is the end. */
  private readonly buckets: Int32Array;
  private readonly links: Int32Array;
  private readonly shift: number;

  /** There will be no more than `most` nodes. */
  constructor(most: number) {
    const room = Math.min(most + 1, MAX_FRAMES);
    this.functions = new Int32Array(room);
    this.parents = new Int32Array(room);
    this.links = new Int32Array(room);
    this.shift = Math.clz32(room);
    this.buckets = new Int32Array(2 ** (32 - this.shift));
  }

  /** Finds or adds a name, and gives its index in `names`. */
  functionOf(name: string): number {
    const known = this.functionByName.get(name);
    if (known !== undefined) return known;
    this.functionByName.set(name, this.names.length);
    return this.names.push(name) - 1;
  }

  /** Finds or adds the child of `parent` for this function. */
  child(parent: number, func: number): number {
    const { parents, functions, buckets, links } = this;
    const bucket = Math.imul(parent + Math.imul(func, 0x85ebca6b), 0x9e3779b1) >>> this.shift;
    for (let node = buckets[bucket]! - 1; node >= 0; node = links[node]! - 1) {
      if (parents[node] === parent && functions[node] === func) return node;
    }
    const node = this.count++;
    if (node === MAX_FRAMES) refuseSize(`it has more than ${formatCount(MAX_FRAMES)} frames`);
    parents[node] = parent;
    functions[node] = func;
    links[node] = buckets[bucket]!;
    buckets[bucket] = node + 1;
    return node;
  }
}
