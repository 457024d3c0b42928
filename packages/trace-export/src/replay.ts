import { escapeControls, indentation } from "@ub/text";
import { requireCalls, type Trace } from "@ub/trace-format";
import { checkTrace } from "./arguments";
import { eventChunks, labelsOf, marksOf } from "./event-text";

const TIME_WIDTH = 12;

/**
 * Writes the calls in order as indented text. A call's duration is on the line that ends it, which
 * for a call without children is its only line. A mark is a comment. It streams in constant memory.
 */
export function formatReplay(trace: Trace): Iterable<string> {
  checkTrace(trace);
  requireCalls(trace, "a replay");
  return replayChunks(trace);
}

function* replayChunks(trace: Trace): Generator<string> {
  const label = labelsOf(trace, escapeControls);
  const startsUs: number[] = [];
  /** A function whose entry is not written yet, because its exit may come next. */
  let held: number | undefined;

  const callLine = (isEntry: boolean, func: number, timeUs: number) => {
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
  };
  const marks = marksOf(trace).reverse();
  const marksUpTo = (endUs: number) => {
    let text = "";
    while (marks.length > 0 && marks.at(-1)!.timeUs <= endUs) {
      const { name, timeUs } = marks.pop()!;
      text += line(ms(timeUs), "", 0, `/* stage: ${escapeControls(name)} */`);
    }
    return text;
  };

  yield* eventChunks(trace, line("Time ms", "Duration ms", 0, "Call"), (isEntry, func, timeUs) => {
    // A line has the time of the held entry, if there is one.
    const lineUs = held === undefined ? timeUs : startsUs.at(-1)!;
    return marksUpTo(lineUs) + callLine(isEntry, func, timeUs);
  });
  if (marks.length > 0) yield marksUpTo(Infinity);
}

function line(time: string, duration: string, depth: number, call: string): string {
  return `${time.padStart(TIME_WIDTH)} ${duration.padStart(TIME_WIDTH)}  ${indentation(depth)}${call}\n`;
}

function ms(us: number): string {
  return `${Math.floor(us / 1000)}.${String(us % 1000).padStart(3, "0")}`;
}
