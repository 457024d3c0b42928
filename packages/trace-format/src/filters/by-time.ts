import { type EventBatch, EventBuffer, EventKind, EventOrigin } from "../events/batch";

/** Keeps what happens from `fromUs` up to `toUs`, and cuts the calls that cross either end. */
export function* selectWindow(
  batches: Iterable<EventBatch>,
  [fromUs, toUs]: readonly [number, number],
): Generator<EventBatch> {
  const kept = new EventBuffer();
  const open: number[] = [];
  let phase: "before" | "inside" | "after" = "before";
  // Batches after the window are still read, so that the pass ends and reports as any other does.
  for (const batch of batches) {
    kept.length = 0;
    for (let i = 0; i < batch.length && phase !== "after"; i++) {
      if (phase === "before" && isPast(batch, i, fromUs)) {
        phase = "inside";
        for (const func of open) kept.push(EventKind.entry, EventOrigin.edge, func, fromUs, 0);
      }
      if (phase === "inside" && isPast(batch, i, toUs)) {
        phase = "after";
        for (const func of open.reverse())
          kept.push(EventKind.exit, EventOrigin.edge, func, toUs, 0);
      }
      if (phase === "inside") kept.copy(batch, i);
      if (batch.kinds[i] === EventKind.entry) open.push(batch.functions[i]!);
      else if (batch.origins[i] !== EventOrigin.stray) open.pop();
    }
    if (kept.length > 0) yield kept;
  }
}

/** At the very moment, a call that ends lies before it and a call that begins lies after it. */
function isPast({ kinds, timesUs }: EventBatch, i: number, momentUs: number): boolean {
  return timesUs[i]! > momentUs || (timesUs[i] === momentUs && kinds[i] === EventKind.entry);
}
