import { ALWAYS, MAYBE, type Reach } from "./branches";
import type { Obstacle } from "./truth";

/** A {@link Reach} as users are told it, with its obstacles summed up in one. */
export type Verdict = { readonly built: "yes" | "unknown" } | (Obstacle & { readonly built: "no" });

export function verdictOf({ reached, obstacles }: Reach): Verdict {
  const [first] = obstacles;
  if (!first) return { built: reached ? "yes" : "unknown" };
  const immovable = obstacles.find(({ options }) => options.length === 0);
  const options = [...new Set(obstacles.flatMap((obstacle) => obstacle.options))];
  return { built: "no", ...(immovable ?? { ...first, options }) };
}

export function reachOfVerdict(verdict: Verdict): Reach {
  if (verdict.built === "no") return { reached: false, obstacles: [verdict] };
  return verdict.built === "yes" ? ALWAYS : MAYBE;
}
