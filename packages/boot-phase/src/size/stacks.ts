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
const bySubsystem = (part: SizePart) => [
  ...part.subsystem.split("/"),
  ...fileName(part),
  ...within(part),
];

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
  const root = newFrame();
  for (const { phase, parts } of phases) {
    for (const part of parts) {
      const frames = part.kind === "bss" ? [] : framesOf(part);
      if (frames.length === 0) continue;
      let frame = root;
      for (const name of phases.length > 1 ? [phase.toUpperCase(), ...frames] : frames) {
        if (!frame.children.has(name)) frame.children.set(name, newFrame());
        frame = frame.children.get(name)!;
        frame.total += part.bytes;
      }
      frame.own += part.bytes;
    }
  }

  const stacks = [{ name: "", frame: root, parent: -1 }];
  for (const [i, { frame }] of stacks.entries()) {
    const largestFirst = [...frame.children].sort(([, a], [, b]) => b.total - a.total);
    for (const [name, child] of largestFirst) stacks.push({ name, frame: child, parent: i - 1 });
  }
  stacks.shift();
  return {
    unit: "bytes",
    names: stacks.map(({ name }) => name),
    functions: Int32Array.from(stacks.keys()),
    parents: Int32Array.from(stacks, ({ parent }) => parent),
    weights: Float64Array.from(stacks, ({ frame }) => frame.own),
  };
}

interface Frame {
  own: number;
  total: number;
  readonly children: Map<string, Frame>;
}

function newFrame(): Frame {
  return { own: 0, total: 0, children: new Map() };
}
