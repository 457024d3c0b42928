import { decodeText } from "@ub/text";
import { findAll } from "./c/find-all";
import { findLiveCode, mayHaveDeadBranch } from "./c/live-code";
import { findStructLines, type StructLine } from "./c/struct-lines";
import { type Declarations, findDeclarations } from "./declarations";
import { sizedStructs } from "./sized-structs";
import type { SourceFile } from "./source";

/** All that the index needs from one file. It depends on no other file, so it can be cached. */
export interface FileFacts extends Declarations {
  readonly file: string;
  readonly structs?: readonly StructLine[];
  /** The headers that the file names, without brackets or quotes. */
  readonly includes?: readonly string[];
  /** Set, in a scan that looks for them, if the file may name or read a `dtd_` struct. */
  readonly mentionsDtd?: true;
}

/** The end of a C file, from a line before which nothing is declared. */
export interface Tail {
  readonly text: string;
  readonly firstLine: number;
}

const INCLUDE = /\n[ \t]*#[ \t]*include[ \t]*["<]([^">\n]+)/g;

/** A file that has none of these words neither names a `dtd_` struct nor plainly reads one. */
export const DTD_WORDS: readonly string[] = ["dtd_", "dtplat"];

/** Whether a file of this name can add to the index. */
export function isScanned(name: string, withStructs: boolean): boolean {
  return name.endsWith(".c") || (withStructs && name.endsWith(".h"));
}

/** Scans a C file or a header. Most have nothing for the index, and give `undefined`. */
export function scanFile(
  source: SourceFile,
  withStructs: boolean,
  tail?: Tail,
): FileFacts | undefined {
  const { path: file, content } = source;
  if (file.endsWith(".h")) {
    const structs = findStructLines(decodeText(content));
    return structs.length > 0 ? { file, structs } : undefined;
  }
  const facts = { file, ...scanDeclarations(source, tail) };
  if (!facts.drivers && !facts.uclasses && !facts.aliases) return undefined;
  const sized = withStructs ? sizedStructs(facts) : undefined;
  if (!sized?.size) return facts;
  const text = decodeText(content);
  // No other file can take the size of a struct that a C file defines.
  const structs = findStructLines(text).filter(([name]) => sized.has(name));
  const needsHeaders = structs.length < sized.size;
  const includes = needsHeaders ? findAll(INCLUDE, `\n${text}`).map((match) => match[1]!) : [];
  return { ...facts, structs, includes };
}

function scanDeclarations({ path, content }: SourceFile, tail: Tail | undefined): Declarations {
  if (tail) {
    const live = findLiveCode(tail.text);
    // A tail that starts inside an #if may be in a branch that nothing compiles.
    const isLive = live.balanced || !mayHaveDeadBranch(decodeText(content));
    if (isLive) return findDeclarations(path, live, tail.firstLine);
  }
  return findDeclarations(path, findLiveCode(decodeText(content)), 1);
}
