import { choiceArgument } from "@ub/text";
import { sizesArgument } from "./json";
import { GROUPINGS, type SizeGrouping } from "./rows";
import type { PhaseSize, SizePart } from "./types";

/** Nested parts with their bytes, in the shape that `renderFlameGraph` of `@ub/flamegraph` draws. */
export interface SizeStacks {
  readonly unit: "bytes";
  readonly names: readonly string[];
  readonly functions: Int32Array;
  readonly parents: Int32Array;
  readonly weights: Float64Array;
}

const within = ({ name, node }: SizePart) =>
  node === undefined ? [name] : node.split("/").filter(Boolean);
const fileName = ({ file }: SizePart) =>
  file === undefined ? [] : [file.slice(file.lastIndexOf("/") + 1)];
const bySubsystem = (part: SizePart) => [part.subsystem, ...fileName(part), ...within(part)];

/** A part's frames, from the bottom up; none for a part that the picture leaves out. */
const FRAMES: Readonly<Record<SizeGrouping, (part: SizePart) => string[]>> = {
  subsystem: bySubsystem,
  driver: (part) =>
    part.driver === undefined ? ["(not a driver)", ...bySubsystem(part)] : [part.driver, part.name],
  node: (part) => (part.kind === "tree" ? ["/", ...within(part)] : []),
  file: (part) => [...(part.file?.split("/") ?? [part.subsystem]), ...within(part)],
  symbol: ({ name }) => [name],
};

/** Nests the parts of the image, for a flame graph. Of several phases, each is a frame of its own. */
export function buildSizeStacks(
  sizes: PhaseSize | readonly PhaseSize[],
  by: SizeGrouping = "subsystem",
): SizeStacks {
  const phases = sizesArgument("sizes", sizes);
  const framesOf = FRAMES[choiceArgument("by", by, GROUPINGS)];
  const [names, parents, weights]: [string[], number[], number[]] = [[], [], []];
  const known = new Map<string, number>();
  for (const { phase, parts } of phases) {
    for (const part of parts) {
      const frames = part.kind === "bss" ? [] : framesOf(part);
      if (frames.length === 0) continue;
      let stack = -1;
      for (const name of phases.length > 1 ? [phase.toUpperCase(), ...frames] : frames) {
        const key = `${stack} ${name}`;
        if (!known.has(key)) {
          known.set(key, names.push(name) - 1);
          parents.push(stack);
          weights.push(0);
        }
        stack = known.get(key)!;
      }
      weights[stack]! += part.bytes;
    }
  }
  return {
    unit: "bytes",
    names,
    functions: Int32Array.from(names.keys()),
    parents: Int32Array.from(parents),
    weights: Float64Array.from(weights),
  };
}
