import type { Place } from "@ub/diagnostics";
import type { Input } from "./input";
import type { Problems } from "./problems";

/** How the compiler reaches the files that `/include/` and `/incbin/` name. */
export interface FileAccess {
  readonly includeDirs: readonly string[];
  readonly readFile: (path: string) => Uint8Array | string | undefined;
}

export interface FoundFile {
  readonly path: string;
  readonly content: Uint8Array | string;
}

/**
 * Looks where dtc does: beside the file being read, then in the include folders. Last it looks
 * beside the file that the directive was in before preprocessing.
 */
export function findFile(
  name: string,
  from: { readonly input: Input; readonly place: Place },
  access: FileAccess,
  problems: Problems,
): FoundFile {
  const folders = [folderOf(from.input.path), ...access.includeDirs, folderOf(from.input.file)];
  const isAbsolute = /^([a-z]:)?[\\/]/i.test(name);
  for (const path of new Set(
    isAbsolute ? [name] : folders.map((folder) => joinPath(folder, name)),
  )) {
    const content = access.readFile(path);
    if (content !== undefined) return { path, content };
  }
  return problems.stop({
    code: "include-not-found",
    place: from.place,
    message: `cannot find the file '${name}'`,
    fix: "check the name, or add its folder with -I",
  });
}

function folderOf(path = ""): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

/** `..` is left in, since the folder before it may be a symbolic link. */
export function joinPath(folder: string, name: string): string {
  const separator = /(^|[\\/])$/.test(folder) ? "" : "/";
  return `${folder}${separator}${name}`.replace(/(?<=^|\/)\.\/+/g, "");
}
