import type { Place } from "@ub/diagnostics";

/** One file of source being read, which knows the line that it has reached. */
export class Input {
  /** The offset of the next character. */
  at = 0;
  /** The file that the last line marker named, or else `path`. */
  file: string | undefined;
  private line = 1;
  private lineStart = 0;
  private lineEnd = 0;

  constructor(
    readonly text: string,
    readonly path: string | undefined,
  ) {
    this.file = path;
    this.startLine(0, 1);
  }

  /** Obeys a line marker that ends at `at`: it gives the file and number of the next line. */
  renumber(file: string, line: number): void {
    this.file = file;
    this.startLine(this.at, line - 1);
  }

  /** Where `at` is. Lines are counted on from the last call, so a whole file costs one pass. */
  place(): Place {
    while (this.at > this.lineEnd) this.startLine(this.lineEnd + 1, this.line + 1);
    const { file, line } = this;
    const column = this.at - this.lineStart + 1;
    const lineText = this.text.slice(this.lineStart, this.lineEnd);
    return file === undefined ? { line, column, lineText } : { file, line, column, lineText };
  }

  private startLine(start: number, line: number): void {
    const end = this.text.indexOf("\n", start);
    this.line = line;
    this.lineStart = start;
    this.lineEnd = end < 0 ? this.text.length : end;
  }
}
