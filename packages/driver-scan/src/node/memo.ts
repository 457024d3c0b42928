import { statSync } from "node:fs";

/** What was worked out from a file or folder, and the state that it was then in. */
export type MemoEntry<T> = readonly [
  path: string,
  inode: number,
  size: number,
  modified: number,
  changed: number,
  value: T | null,
];

/**
 * File times move in steps, of up to two seconds on FAT. Something that changed within the current
 * step can change again and keep its times, so it is not remembered until it is older than this.
 */
const SETTLING_MS = 2500;

/**
 * Remembers a value for each path for as long as the path is unchanged. The change time is what
 * makes this safe: every write and rename moves it, and no program can set it back.
 */
export class Memo<T> {
  /** What this run has used and may be kept for the next. */
  readonly entries: MemoEntry<T>[] = [];
  readonly #root: string;
  readonly #earlier = new Map<string, MemoEntry<T>>();
  readonly #settledBefore = Date.now() - SETTLING_MS;
  #reused = 0;

  constructor(root: string, earlier: readonly MemoEntry<T>[]) {
    this.#root = root;
    for (const entry of earlier) this.#earlier.set(entry[0], entry);
  }

  /** Whether `entries` differs from the earlier ones. */
  get changed(): boolean {
    return this.#reused !== this.#earlier.size || this.#reused !== this.entries.length;
  }

  get(path: string, compute: (path: string) => T | undefined): T | undefined {
    // The state is taken first: a change while the value is computed then shows in the next run.
    const { ino, size, mtimeMs, ctimeMs } = statSync(`${this.#root}/${path}`);
    const modified = Math.floor(mtimeMs);
    const changed = Math.floor(ctimeMs);
    const old = this.#earlier.get(path);
    if (old && old[1] === ino && old[2] === size && old[3] === modified && old[4] === changed) {
      this.#reused++;
      this.entries.push(old);
      return old[5] ?? undefined;
    }
    const value = compute(path);
    if (Math.max(changed, modified) < this.#settledBefore) {
      this.entries.push([path, ino, size, modified, changed, value ?? null]);
    }
    return value;
  }
}
