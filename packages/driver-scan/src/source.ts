/** A file of a source tree. */
export interface SourceFile {
  /** The path from the top of the source tree, with `/` between its parts. */
  readonly path: string;
  readonly content: Uint8Array | string;
}

/** Gives the content of a file by its path from the top of the tree, or `undefined` if it has none. */
export type ReadSource = (path: string) => Uint8Array | string | undefined;

/** The folder that holds a path; empty at the top of the tree. */
export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

/** Follows a relative path from a folder of the tree. */
export function joinPath(folder: string, path: string): string {
  const parts: string[] = [];
  for (const part of `${folder}/${path}`.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return parts.join("/");
}
