import { readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { type Diagnostic, DiagnosticError } from "@ub/diagnostics";
import { compileSource, type Tree } from "@ub/fdt";
import { loadTree } from "@ub/fdt/node";
import { type BoardTreeFiles, openSourceTree } from "@ub/kbuild/node";
import { decodeText } from "@ub/text";

/** The board's tree as a build left it. */
export interface BoardTree {
  readonly tree: Tree;
  /** Compiled when it is first asked for, which a board with no problem in its tree never does. */
  readonly sourceTree?: Tree | undefined;
  readonly files: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

const LINE_MARK = /^(# \d+ ")([^"<\n][^"\n]*|<stdin>)"/gm;

/** The blob says what is on the board. The source beside it only adds labels and lines. */
export async function loadBoardTree(
  folder: string,
  { blob, source, original }: BoardTreeFiles,
): Promise<BoardTree> {
  const { tree, diagnostics } = await loadTree(blob);
  if (source === undefined) return { tree, diagnostics, files: [blob] };
  const named = new Set<string>();
  const text = decodeText(readFileSync(source)).replace(LINE_MARK, (_, start, path: string) => {
    // The build preprocesses a copy of the board's file, with the `-u-boot.dtsi` added at its end.
    const isCopy = original !== undefined && (path.endsWith(".pre.tmp") || path === "<stdin>");
    const file = isCopy ? original : isAbsolute(path) ? path : join(folder, path);
    if (/\.dtsi?$/.test(file)) named.add(file);
    return `${start}${file}"`;
  });
  let compiled: { tree: Tree | undefined } | undefined;
  return {
    tree,
    get sourceTree() {
      compiled ??= { tree: compileQuietly(text, source, [...new Set([...named].map(dirname))]) };
      return compiled.tree;
    },
    files: [blob, source, ...named],
    diagnostics: [...diagnostics, ...warnIfOutdated(blob, [...named])],
  };
}

function compileQuietly(text: string, file: string, includeDirs: string[]): Tree | undefined {
  const readFile = (path: string) => openSourceTree(isAbsolute(path) ? "/" : ".")(path);
  try {
    return compileSource(text, { file, includeDirs, readFile }).tree;
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

function warnIfOutdated(blob: string, sources: readonly string[]): Diagnostic[] {
  const timeOf = (file: string) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const newer = sources.find((file) => timeOf(file) > timeOf(blob));
  if (newer === undefined) return [];
  return [
    {
      code: "tree-outdated",
      severity: "warning",
      place: { file: blob },
      message: `this is older than ${newer}, so what follows is about the last build`,
      fix: "run 'make dtbs' or a whole build first",
    },
  ];
}
