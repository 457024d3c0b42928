import { realpathSync } from "node:fs";
import { dirname, isAbsolute } from "node:path";
import { joinPath } from "../source/files";
import { decodeSource, isWideText } from "../source/text";
import { readRegularFile } from "./read-file";

/** A file as the C preprocessor is to read it. */
export interface Copy {
  /** What it is called in the temporary folder. */
  readonly name: string;
  /** The file that it stands for. */
  readonly path: string;
  text: string;
}

const INCLUDE = /^([ \t]*#[ \t]*include[ \t]*)(?:"([^"\n]+)"|<([^>\n]+)>)/gm;

/**
 * The preprocessor opens included files itself, and cannot read UTF-16 or UTF-32. If the input may
 * reach such a file, this gives copies of it and of all that it may include, which include one
 * another. The input's comes first. Conditions are not weighed: a spare copy is never opened.
 */
export function copyIncludes(input: Copy, folders: readonly string[]): Copy[] | undefined {
  const copies = new Map([["", { ...input }]]);
  let hasWideText = false;

  const copyOf = (path: string): Copy | undefined => {
    const bytes = readRegularFile(path);
    if (!bytes) return undefined;
    const key = realpathSync(path);
    if (!copies.has(key)) {
      hasWideText ||= isWideText(bytes);
      copies.set(key, { name: `${input.name}-${copies.size}`, path, text: decodeSource(bytes) });
    }
    return copies.get(key);
  };

  // The loop goes on to the copies that it adds.
  for (const copy of copies.values()) {
    copy.text = copy.text.replace(INCLUDE, (line, directive, quoted, angled) => {
      const name: string = quoted ?? angled;
      const searched = quoted ? [dirname(copy.path), ...folders] : folders;
      for (const folder of isAbsolute(name) ? [""] : searched) {
        const found = copyOf(joinPath(folder, name));
        if (found) return `${directive}"${found.name}"`;
      }
      return line;
    });
  }
  return hasWideText ? [...copies.values()] : undefined;
}
