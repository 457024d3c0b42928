import { decodeText } from "@ub/text";
import { findLiveCode } from "./c/live-code";
import { type Declarations, findDeclarations, firstDeclarationOffset } from "./declarations";
import type { SourceFile } from "./source";
import { findStructs, type StructLine, sizedStructs } from "./structs";

/** All that the index needs from one file. It depends on no other file, so it can be cached. */
export interface FileFacts {
  readonly file: string;
  readonly declarations?: Declarations;
  readonly structs?: readonly StructLine[];
  /** The headers that the file names, without brackets or quotes. */
  readonly includes?: readonly string[];
}

/** Whether a file of this name can add to the index. */
export function isScanned(name: string, withStructs: boolean): boolean {
  return name.endsWith(".c") || (withStructs && name.endsWith(".h"));
}

/** Scans a C file or a header. Most have nothing for the index, and give `undefined`. */
export function scanFile(
  { path, content }: SourceFile,
  withStructs: boolean,
): FileFacts | undefined {
  const text = decodeText(content);
  return path.endsWith(".h") ? scanHeader(path, text) : scanC(path, text, withStructs);
}

function scanHeader(file: string, text: string): FileFacts | undefined {
  const first = text.indexOf("struct");
  const structs = first === -1 ? [] : findStructs(findLiveCode(text, first));
  return structs.length > 0 ? { file, structs } : undefined;
}

function scanC(file: string, text: string, withStructs: boolean): FileFacts | undefined {
  const first = firstDeclarationOffset(text);
  if (first === -1) return undefined;
  const live = findLiveCode(text, withStructs ? 0 : first);
  const declarations = findDeclarations(file, live);
  if (!withStructs) return { file, declarations };
  // No other file can take the size of a struct that a C file defines.
  const sized = sizedStructs(declarations);
  const structs = findStructs(live).filter(([name]) => sized.has(name));
  return { file, declarations, structs, includes: live.includes.map((name) => name.slice(1, -1)) };
}
