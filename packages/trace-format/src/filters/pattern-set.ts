import { findClues } from "./clues";
import type { CompiledPattern } from "./pattern";

/** A node of a trie of clues. */
interface Node {
  readonly next: Map<number, Node>;
  /** The patterns that have the word which ends here as a clue. */
  readonly patterns: number[];
}

/** Many patterns, of which a name is tried only on those whose clues it contains. */
export class PatternSet {
  private readonly root = newNode();
  private readonly clueless: number[] = [];

  constructor(private readonly patterns: readonly CompiledPattern[]) {
    for (const [index, clues] of findClues(patterns.map(({ source }) => source)).entries()) {
      if (!clues) this.clueless.push(index);
      for (const word of clues ?? []) this.nodeFor(word).patterns.push(index);
    }
  }

  /** The index of the last pattern that matches, or -1. */
  findLast(name: string): number {
    let last = -1;
    for (const list of this.candidates(name)) {
      for (let i = list.length - 1; i >= 0 && list[i]! > last; i--) {
        if (this.patterns[list[i]!]!.matches(name)) last = list[i]!;
      }
    }
    return last;
  }

  /** For each pattern, whether it matches any of the names. */
  findUsed(names: readonly string[]): boolean[] {
    const used = this.patterns.map(() => false);
    let left = used.length;
    for (let i = 0; i < names.length && left > 0; i++) {
      for (const list of this.candidates(names[i]!)) {
        for (const index of list) {
          if (used[index] || !this.patterns[index]!.matches(names[i]!)) continue;
          used[index] = true;
          left--;
        }
      }
    }
    return used;
  }

  /** Lists of the patterns that may match, each in rising order. */
  private candidates(name: string): Set<readonly number[]> {
    const lists = new Set([this.clueless]);
    for (let start = 0; start < name.length; start++) {
      let node: Node | undefined = this.root;
      for (let at = start; node && at < name.length; at++) {
        node = node.next.get(name.charCodeAt(at));
        if (node?.patterns.length) lists.add(node.patterns);
      }
    }
    return lists;
  }

  private nodeFor(word: string): Node {
    let node = this.root;
    for (let at = 0; at < word.length; at++) {
      const code = word.charCodeAt(at);
      if (!node.next.has(code)) node.next.set(code, newNode());
      node = node.next.get(code)!;
    }
    return node;
  }
}

function newNode(): Node {
  return { next: new Map(), patterns: [] };
}
