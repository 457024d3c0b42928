import { checkShape, escapeControls, joinChunks, refuseArgument } from "@ub/text";
import type { Difference } from "./diff";

/**
 * Writes differences as text, in pieces: a line for each node, and under it one for each old and new
 * value. A line starts with `-`, `+`, or a space for a node that both trees have.
 */
export function formatDifferences(differences: readonly Difference[]): Iterable<string> {
  if (!Array.isArray(differences)) refuseArgument("differences", "a list", differences);
  for (const one of differences) checkShape("differences[]", one, "a Difference", ["subject"]);
  return { [Symbol.iterator]: () => joinChunks(formatLines(differences))[Symbol.iterator]() };
}

function* formatLines(differences: readonly Difference[]): Generator<string> {
  let heading: string | undefined;
  for (const difference of differences) {
    const { kind, subject, path, before, after } = difference;
    if (path !== undefined && path !== heading) {
      const sign = subject !== "node" ? " " : kind === "added" ? "+" : "-";
      yield `${sign}${escapeControls(path)}\n`;
      heading = path;
    }
    if (before !== undefined) yield `-${formatStatement(difference, before)}\n`;
    if (after !== undefined) yield `+${formatStatement(difference, after)}\n`;
  }
}

function formatStatement({ subject, property }: Difference, value: string): string {
  if (subject === "reservation") return `/memreserve/ ${value};`;
  if (subject === "boot-cpu") return `boot CPU ${value}`;
  return `\t${escapeControls(value === "" ? `${property};` : `${property} = ${value};`)}`;
}
