import { fail } from "@ub/diagnostics";
import { type SourcePlace, UNRECORDED } from "@ub/trace-format";
import type { CallTree } from "./tree";

/**
 * What a report has a row for. `function` keeps apart the functions of one name whose files are
 * known to differ, and `name` does not.
 */
export type ReportGroup = "function" | "name" | "file" | "dir";

/** What a row stands for. */
export interface RowLabel {
  readonly name: string;
  /** Where the function is defined, if the map says. */
  readonly file?: string | undefined;
  readonly line?: number | undefined;
}

const NO_SOURCE = "(unknown)";

/** The label of each function. Those that share a row have the very same one. */
export function labelFunctions(tree: CallTree, by: ReportGroup): RowLabel[] {
  if ((by === "file" || by === "dir") && !tree.sources) {
    fail({
      code: "no-source-lines",
      message: `a report by ${by} needs each function's source file, which the map does not give`,
      fix: "give the ELF file of a build with -g, with the toolchain's addr2line installed, or the output of 'nm -l'",
    });
  }
  const labels = new Map<string, RowLabel>();
  return tree.names.map((name, func) => {
    const label = labelOf(name, tree.sources?.[func], by);
    const key = `${label.file?.length} ${label.file}${label.name}`;
    if (!labels.has(key)) labels.set(key, label);
    return labels.get(key)!;
  });
}

function labelOf(name: string, source: SourcePlace | undefined, by: ReportGroup): RowLabel {
  if (by === "name" || name === UNRECORDED) return { name };
  if (by === "function") return source ? { name, file: source.file, line: source.line } : { name };
  if (!source) return { name: NO_SOURCE };
  return { name: by === "file" ? source.file : (/^(.+)\//.exec(source.file)?.[1] ?? ".") };
}
