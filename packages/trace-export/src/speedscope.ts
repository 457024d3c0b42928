import type { Trace } from "@ub/trace-format";
import { titleOf } from "./arguments";
import { eventChunks, labelsOf } from "./event-text";

/** Options of {@link formatSpeedscope}. */
export interface FormatSpeedscopeOptions {
  /** The name that the viewer shows. The default is the dump's file. */
  readonly title?: string | undefined;
}

const SCHEMA = "https://www.speedscope.app/file-format-schema.json";

/**
 * Writes speedscope's JSON: an open and a close event for each call, in microseconds from the
 * first record, or for samples, their stacks and weights. It streams in constant memory.
 */
export function formatSpeedscope(
  trace: Trace,
  options: FormatSpeedscopeOptions = {},
): Iterable<string> {
  return fileChunks(trace, titleOf(trace, options));
}

/** The frames come last, since they are known only once the events have been read. */
function* fileChunks(trace: Trace, title: string): Generator<string> {
  const frames = new Map<string, number>();
  const frameOf = (name: string) => {
    if (!frames.has(name)) frames.set(name, frames.size);
    return frames.get(name)!;
  };
  const opening = `{"$schema":"${SCHEMA}","exporter":"proftool","name":${JSON.stringify(title)},"profiles":[`;
  yield* (trace.sampling ? sampledChunks : profileChunks)(trace, title, opening, frameOf);
  const shared = { frames: Array.from(frames.keys(), (name) => ({ name })) };
  yield `\n],"shared":${JSON.stringify(shared)}}\n`;
}

function* profileChunks(
  source: Trace,
  name: string,
  lead: string,
  frameOf: (name: string) => number,
): Generator<string> {
  const heading = `${lead}\n{"type":"evented","name":${JSON.stringify(name)},"unit":"microseconds","events":[`;
  const frame = labelsOf(source, (text) => String(frameOf(text)));
  let startUs: number | undefined;
  let endUs = 0;
  yield* eventChunks(source, heading, (isEntry, func, timeUs) => {
    const separator = startUs === undefined ? "\n" : ",\n";
    startUs ??= timeUs;
    endUs = timeUs;
    return `${separator}{"type":"${isEntry ? "O" : "C"}","frame":${frame(func)},"at":${timeUs}}`;
  });
  yield `\n],"startValue":${startUs},"endValue":${endUs}}`;
}

/** The stacks and their weights are two lists, so it takes a pass for each. */
function* sampledChunks(
  source: Trace,
  name: string,
  lead: string,
  frameOf: (name: string) => number,
): Generator<string> {
  const heading = `${lead}\n{"type":"sampled","name":${JSON.stringify(name)},"unit":"microseconds","samples":[`;
  const frame = labelsOf(source, (text) => String(frameOf(text)));
  yield* stretchChunks(source, heading, (stack) => `[${stack.map(frame).join(",")}]`);
  let totalUs = 0;
  yield* stretchChunks(source, `\n],"weights":[`, (_, lengthUs) => {
    totalUs += lengthUs;
    return String(lengthUs);
  });
  yield `\n],"startValue":0,"endValue":${totalUs}}`;
}

/** Writes an item for each stretch of time in which the stack stays the same. */
function stretchChunks(
  source: Trace,
  heading: string,
  format: (stack: readonly number[], lengthUs: number) => string,
): Generator<string> {
  const stack: number[] = [];
  let [lastUs, items] = [0, 0];
  return eventChunks(source, heading, (isEntry, func, timeUs) => {
    const isStretch = stack.length > 0 && timeUs > lastUs;
    const item = isStretch ? `${items++ > 0 ? "," : ""}\n${format(stack, timeUs - lastUs)}` : "";
    lastUs = timeUs;
    if (isEntry) stack.push(func);
    else stack.pop();
    return item;
  });
}
