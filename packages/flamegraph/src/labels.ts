import { fail } from "@ub/diagnostics";
import { folderColor, NEUTRAL_COLOR, nameColor } from "./colors";
import type { Stacks } from "./stacks";

/** What a box has by its function. */
export interface Label {
  readonly name: string;
  readonly color: string;
  /** Its file and line, if they are known. */
  readonly place?: string | undefined;
}

/** Stacks whose names tell apart the functions of different files, and the label of each such name. */
export function labelStacks(
  stacks: Stacks,
  colors: "name" | "dir",
): { stacks: Stacks; labelOf(key: string): Label } {
  const { sources } = stacks;
  if (!sources && colors === "dir") {
    fail({
      code: "no-source-lines",
      message: "colours by directory need each function's source file, which is not known",
      fix: "give a trace and the ELF file of a build with -g, with the toolchain's addr2line installed, or the output of 'nm -l'",
    });
  }
  if (!sources) return { stacks, labelOf: (name) => ({ name, color: nameColor(name) }) };

  const labels = new Map<string, Label>();
  const names = stacks.names.map((name, func) => {
    const source = sources[func];
    const key = `${name}\0${source?.file ?? ""}`;
    const byFolder = source ? folderColor(source.file.replace(/\/?[^/]*$/, "")) : NEUTRAL_COLOR;
    const place = source && (source.line ? `${source.file}:${source.line}` : source.file);
    labels.set(key, { name, color: colors === "dir" ? byFolder : nameColor(name), place });
    return key;
  });
  return { stacks: { ...stacks, names }, labelOf: (key) => labels.get(key)! };
}
