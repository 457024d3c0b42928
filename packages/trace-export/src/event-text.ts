import { EventKind, type Trace, type TraceMark } from "@ub/trace-format";

/** Gives the text of one event. Its time counts from the trace's first record. */
type FormatEvent = (isEntry: boolean, func: number, timeUs: number) => string;

const CHUNK_LENGTH = 1 << 16;

/**
 * Makes one pass over a trace and turns its events into chunks of text. The heading goes out with
 * the first of them, so that a trace which is refused writes nothing.
 */
export function* eventChunks(
  source: Trace,
  heading: string,
  format: FormatEvent,
): Generator<string> {
  let chunk = heading;
  for (const { length, kinds, functions, timesUs } of source.events()) {
    for (let i = 0; i < length; i++) {
      chunk += format(kinds[i] === EventKind.entry, functions[i]!, timesUs[i]! - source.startUs);
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      chunk = "";
    }
  }
  yield chunk;
}

/** Converts each function's name once, when it is first asked for. */
export function labelsOf(
  source: Trace,
  convert: (name: string) => string,
): (func: number) => string {
  const labels: string[] = [];
  return (func) => {
    labels[func] ??= convert(source.names[func]!);
    return labels[func];
  };
}

/** A trace's marks from its first record on, with times that count from there. */
export function marksOf({ marks = [], startUs }: Trace): TraceMark[] {
  return marks
    .filter(({ timeUs }) => timeUs >= startUs)
    .map(({ name, timeUs }) => ({ name, timeUs: timeUs - startUs }));
}
