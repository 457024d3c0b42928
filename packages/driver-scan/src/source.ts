/** A file of a source tree. */
export interface SourceFile {
  /** The path from the top of the source tree, with `/` between its parts. */
  readonly path: string;
  readonly content: Uint8Array | string;
}
