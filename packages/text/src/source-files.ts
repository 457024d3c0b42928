// The files of a source tree, which a library's main entry is handed rather than opening them.
import {
  checkOptions,
  checkShape,
  refuseArgument,
  stringArgument,
  textOrBytesArgument,
} from "./arguments";

type Content = Uint8Array | string;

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

/** Files given as `{ path, content }`, each checked as it is taken. */
export function* filesArgument(
  name: string,
  files: unknown,
): Generator<{ path: string; content: Content }> {
  if (typeof files !== "object" || files === null || !(Symbol.iterator in files)) {
    refuseArgument(name, "a list of { path, content }", files);
  }
  for (const file of files as Iterable<{ path: unknown; content: unknown }>) {
    checkShape(`each of ${name}`, file, "{ path, content }", ["path", "content"]);
    const path = stringArgument(`each path of ${name}`, file.path);
    yield { path, content: textOrBytesArgument(`the content of ${path} in ${name}`, file.content) };
  }
}

/** A function from a path to the content of that file, if there is one. */
export function readerArgument(name: string, read: unknown): (path: string) => Content | undefined {
  if (typeof read !== "function") refuseArgument(name, "a function that reads a file", read);
  return (path) => {
    const content = read(path) ?? undefined;
    return content === undefined ? content : textOrBytesArgument(`what ${name} returns`, content);
  };
}

/** The `file` of a parser's options, which names the input in diagnostics. */
export function fileOption(options: { readonly file?: string | undefined }): string | undefined {
  checkOptions(options);
  const file: unknown = options.file ?? undefined;
  if (file === undefined) return undefined;
  return typeof file === "object" && "href" in file! ? String(file) : stringArgument("file", file);
}
