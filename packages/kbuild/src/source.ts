/** Gives the content of a file by its path from the top of the tree, or `undefined` if it has none. */
export type ReadSource = (path: string) => Uint8Array | string | undefined;

/** A line of a source file. */
export interface SourceLine {
  /** The path from the top of the source tree, with `/` between its parts. */
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
}
