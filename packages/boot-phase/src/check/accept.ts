import type { Phase } from "@ub/fdt";
import { checkShape, refuseArgument } from "@ub/text";
import type { Gap } from "./types";

/** A gap that a project has accepted in one phase. */
export interface AcceptedGap extends Gap {
  readonly phase: Phase;
}

/** The problems that a project has accepted. It names no line or wording, so those may change. */
export interface Baseline {
  readonly version: 1;
  readonly accepted: readonly AcceptedGap[];
}

const RANKS = { note: 0, warning: 1, error: 2 } as const;

export function keyOf({ consumer = "", property = "", missing }: Gap): string {
  return `${missing} ${consumer} ${property}`;
}

export function checkBaseline(baseline: Baseline): void {
  const wanted = "what parseBaseline or buildBaseline returns";
  checkShape("baseline", baseline, wanted, ["version", "accepted"]);
  if (!Array.isArray(baseline.accepted)) refuseArgument("baseline", wanted, baseline);
}

/** Tells whether a gap is in a baseline, and is no worse than it was. */
export function acceptor(baseline: Baseline | undefined, phase: Phase): (gap: Gap) => boolean {
  if (baseline) checkBaseline(baseline);
  const worst = new Map<string, number>();
  for (const gap of baseline?.accepted ?? []) {
    if (gap.phase === phase)
      worst.set(keyOf(gap), Math.max(RANKS[gap.severity], worst.get(keyOf(gap)) ?? 0));
  }
  return (gap) => RANKS[gap.severity] <= (worst.get(keyOf(gap)) ?? -1);
}
