import { type EventBatch, EventBuffer, EventKind, EventOrigin } from "../events/batch";

/**
 * Keeps the calls that last at least `minTimeUs`. An entry is held back until its call has lasted
 * that long. Any call that ends meanwhile is shorter still, so only open calls are ever held.
 */
export function* selectLongCalls(
  batches: Iterable<EventBatch>,
  minTimeUs: number,
): Generator<EventBatch> {
  const kept = new EventBuffer();
  const open = new EventBuffer();
  // The outermost open calls have been passed on; the rest are held.
  let passed = 0;
  for (const batch of batches) {
    kept.length = 0;
    for (let i = 0; i < batch.length; i++) {
      if (batch.kinds[i] === EventKind.entry) {
        open.copy(batch, i);
      } else if (batch.origins[i] !== EventOrigin.stray) {
        if (batch.timesUs[i]! - open.timesUs[open.length - 1]! >= minTimeUs) {
          while (passed < open.length) kept.copy(open, passed++);
          kept.copy(batch, i);
          passed--;
        }
        open.length--;
      }
    }
    if (kept.length > 0) yield kept;
  }
}
