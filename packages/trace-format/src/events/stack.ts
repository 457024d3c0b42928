import { moveTo } from "@ub/text";

/** Keeps a search cheap on a stack of any depth. */
const MAX_SEARCH = 256;

/** The open calls. */
export class CallStack {
  /** Their functions, outermost first. */
  functions: Int32Array = new Int32Array(0);
  depth = 0;
  /** The calls below this depth are in `counts`, and must be closed by `pop`. */
  countedDepth = 0;
  /** Open calls by function, brought up to date only when an exit does not match the top. */
  private readonly counts = new Map<number, number>();

  /** Makes room for `count` more calls. Returns whether that took a new array. */
  reserve(count: number): boolean {
    if (this.depth + count <= this.functions.length) return false;
    this.functions = moveTo(new Int32Array(2 * (this.depth + count)), this.functions);
    return true;
  }

  top(): number | undefined {
    return this.depth === 0 ? undefined : this.functions[this.depth - 1];
  }

  push(func: number): void {
    this.functions[this.depth++] = func;
  }

  pop(): number {
    const func = this.functions[--this.depth]!;
    if (this.depth < this.countedDepth) {
      this.counts.set(func, this.counts.get(func)! - 1);
      this.countedDepth--;
    }
    return func;
  }

  /** The depth with the nearest call of that name on top, or 0 if none is within `most` calls. */
  depthOf(names: readonly string[], name: string | undefined, most: number = MAX_SEARCH): number {
    for (let depth = this.depth; depth > 0 && depth > this.depth - most; depth--) {
      if (names[this.functions[depth - 1]!] === name) return depth;
    }
    return 0;
  }

  /** Counts each call once, where a search would make stray exits on a deep stack quadratic. */
  has(func: number): boolean {
    if (this.top() === func) return true;
    while (this.countedDepth < this.depth) {
      const open = this.functions[this.countedDepth++]!;
      this.counts.set(open, (this.counts.get(open) ?? 0) + 1);
    }
    return Boolean(this.counts.get(func));
  }
}
