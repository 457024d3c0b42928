import { formatCount } from "@ub/text";
import { MAX_FRAMES, refuseSize } from "./limits";

/** A growing tree in which a parent has one child of each name. A node comes after its parent. */
export class NameTree {
  readonly names: string[] = [];
  /** For each node, an index into `names`. */
  readonly functions: number[] = [];
  /** For each node; -1 at the top. */
  readonly parents: number[] = [];
  private readonly functionByName = new Map<string, number>();
  private readonly nodeByKey = new Map<number, number>();

  /** Finds or adds the child of `parent` that has this name. */
  child(parent: number, name: string): number {
    const func = this.functionByName.get(name) ?? this.addName(name);
    const key = func * (MAX_FRAMES + 1) + (parent + 1);
    return this.nodeByKey.get(key) ?? this.addNode(key, parent, func);
  }

  private addName(name: string): number {
    this.functionByName.set(name, this.names.length);
    return this.names.push(name) - 1;
  }

  private addNode(key: number, parent: number, func: number): number {
    const node = this.parents.length;
    if (node === MAX_FRAMES) refuseSize(`it has more than ${formatCount(MAX_FRAMES)} frames`);
    this.nodeByKey.set(key, node);
    this.parents.push(parent);
    this.functions.push(func);
    return node;
  }
}
