import { escapeControls, indentation } from "@ub/text";
import type { Trace } from "@ub/trace-format";
import { checkTrace } from "./arguments";
import { eventChunks, labelsOf } from "./event-text";

const TIME_WIDTH = 12;

/**
 * Writes the calls in order as indented text. A call's duration is on the line that ends it, which
 * for a call without children is its only line. It streams in constant memory.
 */
export function formatReplay(trace: Trace): Iterable<string> {
  checkTrace(trace);
  const label = labelsOf(trace, escapeControls);
  const startsUs: number[] = [];
  /** A function whose entry is not written yet, because its exit may come next. */
  let held: number | undefined;

  return eventChunks(trace, line("Time ms", "Duration ms", 0, "Call"), (isEntry, func, timeUs) => {
    const depth = startsUs.length - 1;
    const startUs = startsUs[depth]!;
    const entered = held;
    held = isEntry ? func : undefined;
    if (isEntry) {
      startsUs.push(timeUs);
      return entered === undefined ? "" : line(ms(startUs), "", depth, `${label(entered)}() {`);
    }
    startsUs.pop();
    return entered === undefined
      ? line(ms(timeUs), ms(timeUs - startUs), depth, `} /* ${label(func)} */`)
      : line(ms(startUs), ms(timeUs - startUs), depth, `${label(func)}();`);
  });
}

function line(time: string, duration: string, depth: number, call: string): string {
  return `${time.padStart(TIME_WIDTH)} ${duration.padStart(TIME_WIDTH)}  ${indentation(depth)}${call}\n`;
}

function ms(us: number): string {
  return `${Math.floor(us / 1000)}.${String(us % 1000).padStart(3, "0")}`;
}
