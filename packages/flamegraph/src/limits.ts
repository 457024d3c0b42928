import { fail } from "@ub/diagnostics";

// Each is far above real use, and bounds the memory or time that one graph can cost.
export const MAX_FRAMES = 2_000_000;
export const MAX_VISIBLE_FRAMES = 200_000;
export const MAX_INVERTED_STEPS = 100_000_000;

export function refuseSize(cause: string): never {
  fail({
    code: "graph-too-large",
    message: `the flame graph is too large: ${cause}`,
    fix: "draw a part of it, or limit the depth of the stacks",
  });
}
