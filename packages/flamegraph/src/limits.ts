import { fail } from "@ub/diagnostics";
import { formatCount } from "@ub/text";

// Each is far above real use, and bounds the memory, time or disk that one result can cost.
export const MAX_FRAMES = 2_000_000;
export const MAX_VISIBLE_FRAMES = 200_000;
export const MAX_VISIBLE_TEXT = 50_000_000;
export const MAX_INVERTED_STEPS = 100_000_000;
export const MAX_FOLDED_FRAMES = 50_000_000;
export const MAX_FOLDED_LENGTH: number = 2 ** 30;

/** Past this many frames, a graph that is turned over gets no more of those too thin to see. */
export const ENOUGH_INVERTED_FRAMES = 1_000_000;

export function refuseSize(cause: string): never {
  fail({
    code: "graph-too-large",
    message: `the flame graph is too large: ${cause}`,
    fix: "draw a part of it, or limit the depth of the stacks",
  });
}

export function refuseVisibleFrames(): never {
  refuseSize(`it would show more than ${formatCount(MAX_VISIBLE_FRAMES)} frames at once`);
}
