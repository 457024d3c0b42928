import type { Region } from "../tree/types";
import type { DraftNode } from "./draft";
import type { LabelIndex } from "./labels";

/** A source with all its blocks merged, and its references not yet resolved. */
export interface Draft {
  readonly root: DraftNode;
  readonly labels: LabelIndex;
  readonly reservations: readonly Region[];
  /** Whether the source says `/plugin/`. */
  readonly isOverlay: boolean;
}
