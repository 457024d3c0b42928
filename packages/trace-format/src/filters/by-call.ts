import { type EventBatch, EventBuffer, EventKind, EventOrigin } from "../events/batch";

/** What the filters say of one function. */
export interface Verdict {
  readonly focus: boolean;
  readonly hide: boolean;
  readonly drop: boolean;
}

export interface CallSelection {
  readonly names: readonly string[];
  judge(func: number): Verdict;
  /** Whether calls outside the functions in focus are left out. */
  readonly focused: boolean;
  readonly maxDepth: number;
}

/** Keeps calls by their function and their place in the stack. */
export function* selectCalls(
  batches: Iterable<EventBatch>,
  selection: CallSelection,
): Generator<EventBatch> {
  const { names, judge } = selection;
  const verdicts: Verdict[] = [];
  const position = new StackPosition(selection);
  const kept = new EventBuffer();
  for (const batch of batches) {
    while (verdicts.length < names.length) verdicts.push(judge(verdicts.length));
    kept.length = 0;
    for (let i = 0; i < batch.length; i++) {
      const verdict = verdicts[batch.functions[i]!]!;
      const isEntry = batch.kinds[i] === EventKind.entry;
      // A stray exit is judged as a whole call that begins and ends here.
      if (batch.origins[i] === EventOrigin.stray) position.enter(verdict);
      if (isEntry ? position.enter(verdict) : position.exit(verdict)) kept.copy(batch, i);
    }
    if (kept.length > 0) yield kept;
  }
}

/** The events are balanced, so counts of the open calls stand in for a stack. */
class StackPosition {
  private dropping = 0;
  private focusing: number;
  private depth = 0;
  private readonly maxDepth: number;

  constructor({ focused, maxDepth }: CallSelection) {
    this.focusing = focused ? 0 : 1;
    this.maxDepth = maxDepth;
  }

  /** Returns whether the call is kept. */
  enter({ focus, hide, drop }: Verdict): boolean {
    if (drop) this.dropping++;
    if (focus) this.focusing++;
    return this.isVisible(hide) && ++this.depth <= this.maxDepth;
  }

  exit({ focus, hide, drop }: Verdict): boolean {
    const kept = this.isVisible(hide) && this.depth-- <= this.maxDepth;
    if (drop) this.dropping--;
    if (focus) this.focusing--;
    return kept;
  }

  private isVisible(hide: boolean): boolean {
    return !hide && this.dropping === 0 && this.focusing > 0;
  }
}
